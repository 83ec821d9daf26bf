<?xml version="1.0"?>
<!-- An event tree. Its fault trees are in systems.xml, so read it with that file. -->
<opsa-mef name="Cooling">
  <define-initiating-event name="PipeBreak" event-tree="Response"/>
  <define-event-tree name="Response">
    <define-functional-event name="Main"/>
    <define-functional-event name="Backup"/>
    <define-sequence name="Cooled"/>
    <define-sequence name="Overheating"/>
    <define-branch name="OnBackup">
      <fork functional-event="Backup">
        <path state="works">
          <collect-formula><not><gate name="BackupFails"/></not></collect-formula>
          <sequence name="Cooled"/>
        </path>
        <path state="fails">
          <collect-formula><gate name="BackupFails"/></collect-formula>
          <sequence name="Overheating"/>
        </path>
      </fork>
    </define-branch>
    <initial-state>
      <fork functional-event="Main">
        <path state="works">
          <collect-formula><not><gate name="MainFails"/></not></collect-formula>
          <sequence name="Cooled"/>
        </path>
        <path state="fails">
          <collect-formula><gate name="MainFails"/></collect-formula>
          <branch name="OnBackup"/>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>
</opsa-mef>
