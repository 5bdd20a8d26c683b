<!-- The yearly cycle of a MODFLOW 6 model in feet and days: a wet half year, and one of pumping. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Aquifer"/>
  <ParameterList name="MODFLOW">
    <Parameter name="File" type="string" value="well_field/mfsim.nam"/>
    <Parameter name="Repeat" type="bool" value="true"/>
  </ParameterList>
  <ParameterList name="Output">
    <ParameterList name="Probes">
      <Parameter name="well" type="Array(double)" value="{822.96, 533.4, 2}"/>
      <Parameter name="above the well" type="Array(double)" value="{822.96, 533.4, 1}"/>
      <Parameter name="behind the fault" type="Array(double)" value="{1127.76, 533.4, 2}"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
