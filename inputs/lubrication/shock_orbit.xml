<!-- A blow of ten times the rotor's weight, and the journal's way back to rest. Expect a thinnest
     film of 17.5 microns, and a peak of 16.5 MPa. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Lubrication"/>
  <ParameterList name="Grid">
    <Parameter name="Cells" type="Array(int)" value="{90, 12}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="End" type="double" value="0.1"/>
    <Parameter name="Steps" type="int" value="200"/>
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
    <Parameter name="Varying Load Y" type="string" value="-21550*exp(-((t - 0.01)/0.003)^2)"/>
    <Parameter name="Mass" type="double" value="220.0"/>
  </ParameterList>
  <ParameterList name="Output">
    <Parameter name="Save Every" type="int" value="10"/>
  </ParameterList>
</ParameterList>
