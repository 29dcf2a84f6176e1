<?xml version="1.0"?>
<opsa-mef>
  <define-fault-tree name="cooling">
    <define-gate name="no-cooling">
      <or><gate name="no-flow"/><gate name="no-signal"/><basic-event name="tank"/></or>
    </define-gate>
    <define-gate name="no-flow">
      <and><gate name="train-a"/><gate name="train-b"/></and>
    </define-gate>
    <define-gate name="train-a">
      <or><basic-event name="pump-a"/><basic-event name="valve-a"/><gate name="no-power"/></or>
    </define-gate>
    <define-gate name="train-b">
      <or><basic-event name="pump-b"/><basic-event name="valve-b"/><gate name="no-power"/></or>
    </define-gate>
    <define-gate name="no-power">
      <and><basic-event name="grid"/><basic-event name="diesel"/></and>
    </define-gate>
    <define-gate name="no-signal">
      <atleast min="2"><basic-event name="sensor-1"/><basic-event name="sensor-2"/><basic-event name="sensor-3"/></atleast>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="pump-rate"><float value="3e-5"/></define-parameter>
    <define-parameter name="sensor-rate"><float value="1e-5"/></define-parameter>
    <define-parameter name="grid-rate"><float value="5e-5"/></define-parameter>
    <define-basic-event name="pump-a">
      <exponential><parameter name="pump-rate"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="pump-b">
      <exponential><parameter name="pump-rate"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="sensor-1">
      <exponential><parameter name="sensor-rate"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="sensor-2">
      <exponential><parameter name="sensor-rate"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="sensor-3">
      <exponential><parameter name="sensor-rate"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="grid">
      <exponential><parameter name="grid-rate"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="valve-a"><float value="0.003"/></define-basic-event>
    <define-basic-event name="valve-b"><float value="0.003"/></define-basic-event>
    <define-basic-event name="diesel"><float value="0.02"/></define-basic-event>
    <define-basic-event name="tank"><float value="1e-5"/></define-basic-event>
  </model-data>
</opsa-mef>
