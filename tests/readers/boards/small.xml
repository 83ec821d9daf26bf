<?xml version="1.0" encoding="UTF-8"?>
<export version="E">
  <design><sheet number="1" name="/" tstamps="/"/></design>
  <components>
    <comp ref="R1"><value>1k</value><libsource lib="Device" part="R"/><property name="dnp"/></comp>
    <comp ref="R2"><value>2k</value><libsource lib="Device" part="R"/><property name="dnp" value=""/></comp>
  </components>
  <nets>
    <net code="1" name="IN"><node ref="R1" pin="1"/><node ref="R2" pin="1"/><node ref="J9" pin="1"/></net>
  </nets>
</export>
