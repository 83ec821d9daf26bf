<?xml version='1.0' encoding='UTF-8'?>
<opsa-mef name="Kept">
  <attributes>
    <attribute name="mission-time" value="17520.0"/>
  </attributes>
  <define-fault-tree name="FaultTrees">
    <define-gate name="Shake">
      <gate name="G59"/>
    </define-gate>
    <define-gate name="G59">
      <label>right wheel.shaky</label>
      <gate name="G58"/>
    </define-gate>
    <define-gate name="G58">
      <and>
        <gate name="G55"/>
        <gate name="G57"/>
      </and>
    </define-gate>
    <define-gate name="G57">
      <not>
        <gate name="G56"/>
      </not>
    </define-gate>
    <define-gate name="G56">
      <label>Omission-right wheel.in</label>
      <gate name="G51"/>
    </define-gate>
    <define-gate name="G55">
      <atleast min="2">
        <basic-event name="right_wheel_aged"/>
        <basic-event name="storm"/>
        <gate name="G54"/>
      </atleast>
    </define-gate>
    <define-gate name="G54">
      <label>Value-left.p</label>
      <basic-event name="left_worn"/>
    </define-gate>
    <define-gate name="Wrong">
      <gate name="G73"/>
    </define-gate>
    <define-gate name="G73">
      <label>Value-ecu.out</label>
      <gate name="G72"/>
    </define-gate>
    <define-gate name="G72">
      <label>Value-ecu.select.out</label>
      <gate name="G71"/>
    </define-gate>
    <define-gate name="G71">
      <or>
        <gate name="G68"/>
        <gate name="G70"/>
      </or>
    </define-gate>
    <define-gate name="G70">
      <label>Value-ecu.b.out</label>
      <or>
        <gate name="G69"/>
        <gate name="G67"/>
      </or>
    </define-gate>
    <define-gate name="G69">
      <label>ecu.b.drift, from any cause</label>
      <or>
        <basic-event name="ecu_b_drift"/>
        <basic-event name="batch"/>
      </or>
    </define-gate>
    <define-gate name="G68">
      <label>Value-ecu.a.out</label>
      <or>
        <gate name="G66"/>
        <gate name="G67"/>
      </or>
    </define-gate>
    <define-gate name="G67">
      <label>Value-pedal.out</label>
      <basic-event name="pedal_stuck"/>
    </define-gate>
    <define-gate name="G66">
      <label>ecu.a.drift, from any cause</label>
      <or>
        <gate name="G65"/>
        <basic-event name="batch"/>
      </or>
    </define-gate>
    <define-gate name="G65">
      <label>ecu.a.drift, not caught</label>
      <gate name="G64"/>
    </define-gate>
    <define-gate name="G64">
      <and>
        <basic-event name="ecu_a_drift"/>
        <gate name="G63"/>
      </and>
    </define-gate>
    <define-gate name="G63">
      <or>
        <basic-event name="uncovered_ecu_a_drift"/>
        <gate name="G62"/>
      </or>
    </define-gate>
    <define-gate name="G62">
      <label>plausibility has failed</label>
      <gate name="G47"/>
    </define-gate>
    <define-gate name="Loss">
      <gate name="G52"/>
    </define-gate>
    <define-gate name="G52">
      <and>
        <gate name="G51"/>
        <basic-event name="moving"/>
      </and>
    </define-gate>
    <define-gate name="G51">
      <label>Omission-ecu.out</label>
      <gate name="G50"/>
    </define-gate>
    <define-gate name="G50">
      <label>Omission-ecu.select.out</label>
      <gate name="G49"/>
    </define-gate>
    <define-gate name="G49">
      <and>
        <gate name="G46"/>
        <gate name="G48"/>
      </and>
    </define-gate>
    <define-gate name="G48">
      <label>Omission-ecu.b.out</label>
      <or>
        <gate name="G47"/>
        <gate name="G45"/>
      </or>
    </define-gate>
    <define-gate name="G47">
      <label>ecu.b.dead, from any cause</label>
      <or>
        <basic-event name="ecu_b_dead"/>
        <basic-event name="heat"/>
      </or>
    </define-gate>
    <define-gate name="G46">
      <label>Omission-ecu.a.out</label>
      <or>
        <gate name="G44"/>
        <gate name="G45"/>
      </or>
    </define-gate>
    <define-gate name="G45">
      <label>Omission-pedal.out</label>
      <basic-event name="pedal_open"/>
    </define-gate>
    <define-gate name="G44">
      <label>ecu.a.dead, from any cause</label>
      <or>
        <basic-event name="ecu_a_dead"/>
        <basic-event name="heat"/>
      </or>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="left_worn">
      <label>left.worn</label>
      <Weibull>
        <float value="1000000.0"/>
        <float value="2.0"/>
        <float value="0.0"/>
        <system-mission-time/>
      </Weibull>
    </define-basic-event>
    <define-basic-event name="storm">
      <float value="0.01"/>
    </define-basic-event>
    <define-basic-event name="right_wheel_aged">
      <label>right wheel.aged</label>
      <exponential>
        <parameter name="base"/>
        <float value="1000.0"/>
      </exponential>
    </define-basic-event>
    <define-parameter name="base">
      <float value="1e-07"/>
    </define-parameter>
    <define-basic-event name="ecu_b_drift">
      <label>ecu.b.drift</label>
      <exponential>
        <float value="2.8499999999999997e-08"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="pedal_stuck">
      <label>pedal.stuck</label>
      <exponential>
        <float value="5e-09"/>
        <float value="1000.0"/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="batch">
      <exponential>
        <float value="1.5e-09"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="uncovered_ecu_a_drift">
      <label>uncovered(ecu.a.drift)</label>
      <float value="0.1"/>
    </define-basic-event>
    <define-basic-event name="ecu_a_drift">
      <label>ecu.a.drift</label>
      <exponential>
        <float value="2.8499999999999997e-08"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="moving">
      <float value="0.4"/>
    </define-basic-event>
    <define-basic-event name="ecu_b_dead">
      <label>ecu.b.dead</label>
      <exponential>
        <float value="6e-08"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="pedal_open">
      <label>pedal.open</label>
      <GLM>
        <float value="0.0"/>
        <lognormal-deviate>
          <float value="2e-08"/>
          <float value="3.0"/>
          <float value="0.95"/>
        </lognormal-deviate>
        <float value="0.125"/>
        <system-mission-time/>
      </GLM>
    </define-basic-event>
    <define-basic-event name="heat">
      <exponential>
        <float value="1e-09"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="ecu_a_dead">
      <label>ecu.a.dead</label>
      <exponential>
        <float value="6e-08"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
