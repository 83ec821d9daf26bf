<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE eagle SYSTEM "eagle.dtd">
<eagle version="9.6.0"><drawing><schematic>
<libraries><library name="own"><devicesets>
<deviceset name="RESISTOR" uservalue="yes"><devices><device name="" package="0603"><connects>
<connect gate="G" pin="1" pad="1"/><connect gate="G" pin="2" pad="2 3"/>
</connects></device></devices></deviceset>
<deviceset name="GND"><devices><device name=""/></devices></deviceset>
</devicesets></library></libraries>
<modules><module name="M">
<parts><part name="R1" library="own" deviceset="RESISTOR" device="" value="3k"/></parts>
<sheets><sheet><plain/><nets>
<net name="P"><segment><pinref part="R1" gate="G" pin="1"/></segment></net>
<net name="X"><segment><pinref part="R1" gate="G" pin="2"/></segment></net>
</nets></sheet></sheets>
</module></modules>
<parts>
<part name="R1" library="own" deviceset="RESISTOR" device="" value="1k"/>
<part name="R2" library="own" deviceset="RESISTOR" device="" value="2k"><attribute name="POPULATE" value="0"/></part>
<part name="GND1" library="own" deviceset="GND" device=""/>
</parts>
<sheets>
<sheet><instances><instance part="R1" gate="G"/></instances>
<nets><net name="IN"><segment><pinref part="R1" gate="G" pin="1"/><pinref part="GND1" gate="G" pin="1"/></segment></net></nets>
</sheet>
<sheet><moduleinsts><moduleinst name="A" module="M"/><moduleinst name="B" module="M" offset="100"/></moduleinsts>
<instances><instance part="R2" gate="G"/></instances>
<nets><net name="IN"><segment>
<pinref part="R2" gate="G" pin="1"/><portref moduleinst="A" port="P"/><portref moduleinst="B" port="P"/>
</segment></net></nets>
</sheet>
</sheets>
</schematic></drawing></eagle>
