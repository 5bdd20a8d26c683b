<!-- Eight constituents in San Francisco Bay. The survey is not part of Ampotis: see
     docs/performance.md. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Shallow Water"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{542220.836, 610220.836}"/>
    <Parameter name="Y Range" type="Array(double)" value="{4142047.477, 4230047.477}"/>
    <Parameter name="Cells" type="Array(int)" value="{680, 880}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="Constituents" type="string" value="All"/>
  </ParameterList>
  <ParameterList name="Physics">
    <ParameterList name="Bed">
      <Parameter name="File" type="string" value="sf_bay_100m.asc"/>
      <Parameter name="Scale" type="double" value="-0.01"/>
    </ParameterList>
    <Parameter name="Land Above" type="double" value="1.0"/>
    <Parameter name="Minimum Depth" type="double" value="3.0"/>
    <Parameter name="Manning" type="double" value="0.03"/>
    <Parameter name="Coriolis" type="double" value="8.94e-05"/>
  </ParameterList>
  <ParameterList name="Boundaries">
    <ParameterList name="Golden Gate">
      <Parameter name="Side" type="string" value="West"/>
      <Parameter name="Range" type="Array(double)" value="{4170000.0, 4187000.0}"/>
      <Parameter name="Tide File" type="string" value="sf_bay_tides.csv"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <Parameter name="Report" type="bool" value="false"/>
  </ParameterList>
</ParameterList>
