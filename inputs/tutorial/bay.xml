<!-- The bay of docs/tutorial.md: a bed in degrees, a tide from a table, and gauges to compare with.
     The place and all its data are made up. M2 comes out at 0.928 m at North Landing. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Shallow Water"/>
  <ParameterList name="Grid">
    <Parameter name="Coordinate System" type="string" value="EPSG:4326"/>
    <Parameter name="Cells" type="Array(int)" value="{100, 80}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="Period" type="double" value="44714.164"/>
    <Parameter name="Levels" type="int" value="11"/>
  </ParameterList>
  <ParameterList name="Physics">
    <ParameterList name="Bed">
      <Parameter name="File" type="string" value="bay.asc"/>
    </ParameterList>
    <Parameter name="Minimum Depth" type="double" value="2.0"/>
    <Parameter name="Manning" type="double" value="0.022"/>
  </ParameterList>
  <ParameterList name="Boundaries">
    <ParameterList name="Sea">
      <Parameter name="Side" type="string" value="West"/>
      <Parameter name="Tide File" type="string" value="tides.csv"/>
      <Parameter name="Constituents" type="string" value="M2, M4"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <Parameter name="Probe File" type="string" value="gauges.csv"/>
  </ParameterList>
</ParameterList>
