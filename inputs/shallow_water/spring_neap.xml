<!-- Five constituents at once in a winding estuary with an island and a river. The report and
     prediction.csv show a month of springs and neaps. See docs/constituents.md. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Shallow Water"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{0.0, 40000.0}"/>
    <Parameter name="Y Range" type="Array(double)" value="{-8000.0, 8000.0}"/>
    <Parameter name="Cells" type="Array(int)" value="{160, 64}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="Constituents" type="string" value="All"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Bed" type="string" value="3 - (19 - x/5000)*exp(-((y - 2500*sin(x/6000))/(5000*exp(-x/25000)))^2) + 16*exp(-((x - 12000)^2 + 3*(y - 3500)^2)/1500^2)"/>
    <Parameter name="Minimum Depth" type="double" value="3.0"/>
    <Parameter name="Manning" type="double" value="0.025"/>
    <Parameter name="Coriolis" type="double" value="0.0001"/>
  </ParameterList>
  <ParameterList name="Boundaries">
    <ParameterList name="Sea">
      <Parameter name="Side" type="string" value="West"/>
      <Parameter name="Tide File" type="string" value="spring_neap.csv"/>
    </ParameterList>
    <ParameterList name="River">
      <Parameter name="Side" type="string" value="East"/>
      <Parameter name="Discharge" type="double" value="300.0"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <ParameterList name="Probes">
      <Parameter name="mouth" type="Array(double)" value="{2000.0, 800.0}"/>
      <Parameter name="head" type="Array(double)" value="{38000.0, 100.0}"/>
    </ParameterList>
    <ParameterList name="Prediction">
      <Parameter name="Start" type="string" value="2026-03-01T00:00Z"/>
      <Parameter name="End" type="string" value="2026-03-31T00:00Z"/>
      <Parameter name="Step" type="double" value="1800.0"/>
    </ParameterList>
    <ParameterList name="Sections">
      <ParameterList name="narrows">
        <Parameter name="Line" type="Array(double)" value="{25000.0, -8000.0, 25000.0, 8000.0}"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
