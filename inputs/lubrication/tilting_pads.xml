<!-- Five tilting pads, with the load between two of them. Expect an eccentricity ratio of 0.685,
     stiffnesses of 99 and 180 MN/m with no cross terms, and an idle top pad. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Lubrication"/>
  <ParameterList name="Bearing">
    <Parameter name="Diameter" type="double" value="0.1"/>
    <Parameter name="Width" type="double" value="0.05"/>
    <Parameter name="Radial Clearance" type="double" value="0.0001"/>
    <Parameter name="RPM" type="double" value="6000.0"/>
    <ParameterList name="Pads">
      <Parameter name="Count" type="int" value="5"/>
      <Parameter name="Angle" type="double" value="90.0"/>
      <Parameter name="Arc" type="double" value="60.0"/>
      <Parameter name="Preload" type="double" value="0.3"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Oil">
    <Parameter name="ISO Grade" type="int" value="32"/>
    <Parameter name="Temperature" type="double" value="60.0"/>
  </ParameterList>
  <ParameterList name="Journal">
    <Parameter name="Load" type="Array(double)" value="{0.0, -5000.0}"/>
  </ParameterList>
</ParameterList>
