<?xml version="1.0"?>
<opsa-mef>
  <define-fault-tree name="Pumps">
    <define-gate name="MainFails">
      <or><basic-event name="MainPump"/><basic-event name="Power"/></or>
    </define-gate>
    <define-gate name="BackupFails">
      <or><basic-event name="BackupPump"/><basic-event name="Power"/></or>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="MainPump"><float value="0.05"/></define-basic-event>
    <define-basic-event name="BackupPump"><float value="0.1"/></define-basic-event>
    <define-basic-event name="Power"><float value="0.01"/></define-basic-event>
  </model-data>
</opsa-mef>
