<!-- A bearing of two lobes, fed with ISO VG 46 at 45 C. A heat balance finds the film's
     temperature. Expect 48.2 C, a thinnest film of 38.8 microns and a loss of 989 W. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Lubrication"/>
  <ParameterList name="Bearing">
    <Parameter name="Diameter" type="double" value="0.1"/>
    <Parameter name="Width" type="double" value="0.05"/>
    <Parameter name="Radial Clearance" type="double" value="0.0001"/>
    <Parameter name="RPM" type="double" value="3000.0"/>
    <ParameterList name="Lobes">
      <Parameter name="Count" type="int" value="2"/>
      <Parameter name="Angle" type="double" value="90.0"/>
      <Parameter name="Preload" type="double" value="0.5"/>
    </ParameterList>
    <ParameterList name="Grooves">
      <ParameterList name="Left">
        <Parameter name="Angle" type="double" value="180.0"/>
        <Parameter name="Arc" type="double" value="20.0"/>
        <Parameter name="Width" type="double" value="0.04"/>
        <Parameter name="Pressure" type="double" value="150000.0"/>
      </ParameterList>
      <ParameterList name="Right">
        <Parameter name="Angle" type="double" value="0.0"/>
        <Parameter name="Arc" type="double" value="20.0"/>
        <Parameter name="Width" type="double" value="0.04"/>
        <Parameter name="Pressure" type="double" value="150000.0"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Oil">
    <Parameter name="ISO Grade" type="int" value="46"/>
    <Parameter name="Supply Temperature" type="double" value="45.0"/>
  </ParameterList>
  <ParameterList name="Journal">
    <Parameter name="Load" type="Array(double)" value="{0.0, -5000.0}"/>
  </ParameterList>
</ParameterList>
