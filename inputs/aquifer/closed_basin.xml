<!-- A closed bowl. A pond puts back, mostly in winter, just what the town pumps, so the basin
     keeps the 20933222 m3 that it starts with, and the level at the town settles at 18.13 m.
     With any other Rate there is no periodic state. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Aquifer"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{-2000, 2000}"/>
    <Parameter name="Y Range" type="Array(double)" value="{-2000, 2000}"/>
    <Parameter name="Cells" type="Array(int)" value="{25, 25}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="Period" type="double" value="31536000"/>
    <Parameter name="Levels" type="int" value="24"/>
    <Parameter name="Scheme" type="string" value="BDF2"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Bed" type="string" value="30*(x^2 + y^2)/2000^2"/>
    <Parameter name="Initial Level" type="double" value="20"/>
    <Parameter name="Porosity" type="double" value="0.25"/>
    <Parameter name="Conductivity" type="double" value="0.0001"/>
  </ParameterList>
  <ParameterList name="Wells">
    <ParameterList name="Recharge Pond">
      <Parameter name="Position" type="Array(double)" value="{-800, 0}"/>
      <Parameter name="Rate" type="string" value="0.005*(1 + cos(2*pi*t/31536000))"/>
    </ParameterList>
    <ParameterList name="Town">
      <Parameter name="Position" type="Array(double)" value="{500, 300}"/>
      <Parameter name="Rate" type="double" value="-0.005"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <ParameterList name="Probes">
      <Parameter name="town" type="Array(double)" value="{500, 300}"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
