<!-- A 1.2 m tide in an estuary whose winding channel runs between flats, with a river at its head
     and a pool behind a bank. About half of the area falls dry; the pool keeps its water. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Shallow Water"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{0, 12000}"/>
    <Parameter name="Y Range" type="Array(double)" value="{-2000, 2000}"/>
    <Parameter name="Cells" type="Array(int)" value="{90, 30}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="Period" type="double" value="44714"/>
    <Parameter name="Levels" type="int" value="64"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Bed" type="string" value="x/12000 - 1 + 1.5*(y/2000)^2 - (7 - x/3000)*exp(-((y - 400*sin(x/1500))/450)^2) - 2*exp(-((x - 7000)^2 + (y - 1400)^2)/300^2)"/>
    <Parameter name="Manning" type="double" value="0.025"/>
    <Parameter name="Viscosity" type="double" value="10"/>
    <Parameter name="Coriolis" type="double" value="1e-4"/>
    <Parameter name="Drying" type="bool" value="true"/>
  </ParameterList>
  <ParameterList name="Boundaries">
    <ParameterList name="Sea">
      <Parameter name="Side" type="string" value="West"/>
      <Parameter name="Elevation" type="string" value="1.2*cos(2*pi*t/44714)"/>
    </ParameterList>
    <ParameterList name="River">
      <Parameter name="Side" type="string" value="East"/>
      <Parameter name="Range" type="Array(double)" value="{100, 700}"/>
      <Parameter name="Discharge" type="double" value="100"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <ParameterList name="Probes">
      <Parameter name="head" type="Array(double)" value="{11500, 400}"/>
      <Parameter name="pool" type="Array(double)" value="{7000, 1400}"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
