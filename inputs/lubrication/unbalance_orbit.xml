<!-- The periodic orbit of a rigid rotor of 220 kg on each bearing, whose unbalance pulls with
     nearly half its weight. Expect an orbit 72 microns wide, and a thinnest film of 35 microns.
     -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Lubrication"/>
  <ParameterList name="Grid">
    <Parameter name="Cells" type="Array(int)" value="{90, 12}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="Period" type="double" value="0.02"/>
    <Parameter name="Levels" type="int" value="48"/>
    <Parameter name="Scheme" type="string" value="BDF2"/>
  </ParameterList>
  <ParameterList name="Bearing">
    <Parameter name="Diameter" type="double" value="0.1"/>
    <Parameter name="Width" type="double" value="0.05"/>
    <Parameter name="Radial Clearance" type="double" value="0.0001"/>
    <Parameter name="RPM" type="double" value="3000.0"/>
    <ParameterList name="Grooves">
      <ParameterList name="Left">
        <Parameter name="Angle" type="double" value="180.0"/>
        <Parameter name="Arc" type="double" value="20.0"/>
      </ParameterList>
      <ParameterList name="Right">
        <Parameter name="Angle" type="double" value="0.0"/>
        <Parameter name="Arc" type="double" value="20.0"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Viscosity" type="double" value="0.02"/>
  </ParameterList>
  <ParameterList name="Journal">
    <Parameter name="Load" type="Array(double)" value="{0.0, -2155.17}"/>
    <Parameter name="Mass" type="double" value="220.0"/>
    <Parameter name="Unbalance" type="double" value="0.01"/>
  </ParameterList>
  <ParameterList name="Output">
    <Parameter name="Save Every" type="int" value="4"/>
  </ParameterList>
</ParameterList>
