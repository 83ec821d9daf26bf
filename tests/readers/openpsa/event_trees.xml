<opsa-mef xmlns:xi="http://www.w3.org/2001/XInclude">
<define-initiating-event name="I" event-tree="First"/>
<define-rule name="unpowered"><set-house-event name="power"><constant value="false"/></set-house-event></define-rule>
<define-event-tree name="First">
<define-functional-event name="F"/>
<define-sequence name="Safe"/>
<define-sequence name="Onward"><event-tree name="Second"/></define-sequence>
<define-branch name="B">
<if><and><test-initiating-event name="I"/><test-functional-event name="F" state="fails"/></and>
<rule name="unpowered"/>
<block><collect-expression><parameter name="share"/></collect-expression></block>
</if>
<sequence name="Onward"/>
</define-branch>
<initial-state>
<fork functional-event="F">
<path state="works"><collect-formula><not><basic-event name="a"/></not></collect-formula><branch name="B"/></path>
<path state="fails"><collect-formula><basic-event name="a"/></collect-formula><branch name="B"/></path>
<path state="idle"><collect-expression><float value="0.5"/></collect-expression><sequence name="Safe"/></path>
</fork>
</initial-state>
</define-event-tree>
<define-event-tree name="Second">
<define-sequence name="Lost"/>
<initial-state><collect-formula><gate name="pump"/></collect-formula><sequence name="Lost"/></initial-state>
</define-event-tree>
<define-fault-tree name="T">
<define-gate name="pump"><or><basic-event name="b"/><not><house-event name="power"/></not></or></define-gate>
<define-gate name="other"><basic-event name="c"/></define-gate>
<define-substitution name="s"><hypothesis><basic-event name="c"/></hypothesis><target><constant value="false"/></target></define-substitution>
</define-fault-tree>
<model-data>
<define-house-event name="power"><constant value="true"/></define-house-event>
<define-parameter name="share"><switch><case><gt><system-mission-time/><float value="100"/></gt><float value="0.5"/></case><float value="1"/></switch></define-parameter>
<define-basic-event name="a"><exponential><float value="0.1"/><system-mission-time unit="years"/></exponential></define-basic-event>
<define-basic-event name="b"><ite><bool value="true"/><float value="0.2"/><float value="0.3"/></ite></define-basic-event>
<define-basic-event name="c"><extern-function name="f"/></define-basic-event>
</model-data>
</opsa-mef>
