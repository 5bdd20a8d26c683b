<!-- Long waves of 10 minutes in a deep cove with a beach at its head. There is little friction, so
     plain marching rings for hundreds of periods; the default solver needs a fraction of them. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Shallow Water"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{0, 2400}"/>
    <Parameter name="Y Range" type="Array(double)" value="{-600, 600}"/>
    <Parameter name="Cells" type="Array(int)" value="{48, 24}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="Period" type="double" value="600"/>
    <Parameter name="Levels" type="int" value="64"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Bed" type="string" value="-20 + 24*(x/2400)^2 + 4*(y/600)^2 + y/600"/>
    <Parameter name="Manning" type="double" value="0.012"/>
    <Parameter name="Viscosity" type="double" value="2"/>
    <Parameter name="Drying" type="bool" value="true"/>
  </ParameterList>
  <ParameterList name="Boundaries">
    <ParameterList name="Sea">
      <Parameter name="Side" type="string" value="West"/>
      <Parameter name="Elevation" type="string" value="0.1*cos(2*pi*t/600)"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <ParameterList name="Probes">
      <Parameter name="beach" type="Array(double)" value="{2000, 0}"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
