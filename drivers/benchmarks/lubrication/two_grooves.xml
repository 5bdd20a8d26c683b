<!-- The bearing of inputs/lubrication/speed_sweep.xml at 3000 rpm. It is unrolled, so that a
     build without the Bearing list can be timed on it too. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Lubrication"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{0.0, 0.3141592653589793}"/>
    <Parameter name="Y Range" type="Array(double)" value="{0.0, 0.05}"/>
    <Parameter name="Cells" type="Array(int)" value="{360, 40}"/>
    <Parameter name="Periodic X" type="bool" value="true"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Film" type="double" value="0.0001"/>
    <Parameter name="Viscosity" type="double" value="0.02"/>
    <Parameter name="Speed" type="double" value="15.707963"/>
  </ParameterList>
  <ParameterList name="Boundaries">
    <ParameterList name="Ends">
      <Parameter name="Side" type="string" value="All"/>
      <Parameter name="Pressure" type="double" value="0.0"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Supplies">
    <ParameterList name="Left">
      <Parameter name="X Range" type="Array(double)" value="{0.1482657, 0.1658935}"/>
      <Parameter name="Pressure" type="double" value="0.0"/>
    </ParameterList>
    <ParameterList name="Right">
      <Parameter name="X Range" type="Array(double)" value="{-0.0088139, 0.0088139}"/>
      <Parameter name="Pressure" type="double" value="0.0"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Journal">
    <Parameter name="Load" type="Array(double)" value="{0.0, -2155.17}"/>
  </ParameterList>
  <ParameterList name="Output">
    <Parameter name="Report" type="bool" value="false"/>
  </ParameterList>
</ParameterList>
