"""Tells MathWorks' own libraries, which a user cannot supply, from the user's."""

import re

from ...diagnostics import Code, Report, Span, some_of
from .diagram import Block

# A name that is not here counts as the user's, which is the louder mistake. So no pattern takes in everyday names.
_VENDOR = re.compile(
    r"""simulink(_extras|_need_slupdate|3)? | built-in | sl(dv|test|vnv|realtime|rt)lib | sflib | hdlsllib
    | (embedded|e)targetslib | rtwlib | custcode | matrix_library | reqmanage | eml_lib | fixpt_lib(_4)?
    | (fl|ee|sm|sdl|sh|elec|pe|batt)_lib | nesl_utility | SimscapeFluids_lib | mblibv1 | powerlib(_extras|_meascontrol)?
    | sps_lib | sps[A-Z]\w*Lib | pePwmGenerator | electricdrivelib
    | aerolib(v1|[36]dof|act|ad|anim|asang|atmos|bdyn|convert|env|flt|grav|guid|hmi|obs|pilot|prop|sched|trans|util|wind)\w*
    | aerolib | shared[36]dof(sys)? | shared(schedule|transform) | vrlib | autosar(sp)?lib\w* | autolib(?!rar)\w* | vehdynlib\w*
    | mcb\w*lib | cstblocks | ctrlSharedLib | mpclib | fuzblock | slident | slctrlblks | neural
    | canlib | canmsglib | canfdmsglib | vntlib | xcplib | j1939\w*lib | drivinglib | robot(algs|manip|utils)lib | ros2?lib
    | dsp(lib|adpt|arch|buff|fdesign|indx|io|mlti|mtrx|network|obs|ops|quant|sigattribs|sigops|snks|solvers|srcs|stat|swit|xfrm)\d?
    | comm(lib|chan|source|sink|utils?|digbbnd\w+|cnvcod|blkcod|crc|filt)\d? | vision(lib|analysis|conversions|sinks|sources)
    | arduinolib | raspberrypilib | frdmk64flib | parrotlib""",
    re.VERBOSE,
)


def is_vendor_library(name: str) -> bool:
    return bool(_VENDOR.fullmatch(name))


class Missing:
    """The libraries and models that blocks in use name, and that were not found."""

    def __init__(self) -> None:
        self._own: dict[str, Span] = {}
        self._vendors: dict[str, Span] = {}

    def add(self, block: Block, target: str, span: Span) -> None:
        name = target.partition("/")[0]
        (self._vendors if block.kind == "Reference" and is_vendor_library(name) else self._own).setdefault(name, span)

    def tell(self, report: Report) -> None:
        leaf = "so each block that uses one is a leaf whose outputs depend on all inputs"
        if own := self._own:
            message = f"these were not found, {leaf}: {', '.join(f'`{name}`' for name in sorted(own))}"
            report.add(Code.MISSING_REFERENCE, message, own[min(own)], "name their folders with `--search-path`")
        if vendors := self._vendors:
            message = f"these libraries are MathWorks' own, {leaf}: {some_of(vendors)}"
            report.add(Code.VENDOR_LIBRARY, message, vendors[min(vendors)])
