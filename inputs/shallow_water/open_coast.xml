<!-- A bay whose open boundary is an arc from shore to shore. The tide comes from constants at three
     points on it, and waves from the bay may leave. S2, in the same table, is no harmonic of M2's
     period and is left out. At the head M2 comes out as 0.93 m at 20 degrees. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Shallow Water"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{0.0, 40000.0}"/>
    <Parameter name="Y Range" type="Array(double)" value="{-15000.0, 15000.0}"/>
    <Parameter name="Cells" type="Array(int)" value="{80, 60}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="Period" type="double" value="44714.164"/>
    <Parameter name="Levels" type="int" value="11"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Bed" type="string" value="min(2*(x - 14000)/1000, -12 + x/5000 + 14*(y/4000)^2)"/>
    <Parameter name="Minimum Depth" type="double" value="2.5"/>
    <Parameter name="Manning" type="double" value="0.025"/>
    <Parameter name="Coriolis" type="double" value="0.0001"/>
    <Parameter name="Viscosity" type="double" value="80.0"/>
  </ParameterList>
  <ParameterList name="Boundaries">
    <ParameterList name="Sea">
      <Parameter name="Line" type="Array(double)" value="{15000, -13000, 7000, -9000, 3000, 0, 7000, 9000, 15000, 13000}"/>
      <Parameter name="Side" type="string" value="West"/>
      <Parameter name="Tide File" type="string" value="open_coast_tide.csv"/>
      <Parameter name="Constituents" type="string" value="M2, M4"/>
      <Parameter name="Radiating" type="bool" value="true"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <ParameterList name="Probes">
      <Parameter name="mouth" type="Array(double)" value="{14000.0, 0.0}"/>
      <Parameter name="head" type="Array(double)" value="{39000.0, 0.0}"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
