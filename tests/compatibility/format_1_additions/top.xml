<?xml version="1.0"?>
<opsa-mef>
  <define-fault-tree name="Tree">
    <define-gate name="Top"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>
  </define-fault-tree>
</opsa-mef>
