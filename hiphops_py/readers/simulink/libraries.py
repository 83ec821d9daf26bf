"""Tells MathWorks' own libraries, which a user cannot supply, from the user's."""

import re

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
