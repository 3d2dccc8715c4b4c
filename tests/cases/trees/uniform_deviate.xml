<opsa-mef>
  <define-fault-tree name="t">
    <define-gate name="top"><or><event name="a"/></or></define-gate>
    <define-basic-event name="a">
      <uniform-deviate><float value="0.1"/><float value="0.3"/></uniform-deviate>
    </define-basic-event>
  </define-fault-tree>
</opsa-mef>
