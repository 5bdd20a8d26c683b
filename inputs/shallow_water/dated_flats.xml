<!-- Springs and neaps over the flats of an estuary, marched for 16 days of July 2025. The run's own
     harmonic analysis gives maps of the constituents, the datums at the quay and a tide table for
     August. A section across the middle gives the tidal prism. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Shallow Water"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{0, 12000}"/>
    <Parameter name="Y Range" type="Array(double)" value="{-2000, 2000}"/>
    <Parameter name="Cells" type="Array(int)" value="{36, 12}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="Start" type="string" value="2025-07-01T00:00+01:00"/>
    <Parameter name="End" type="double" value="1382400"/>
    <Parameter name="Steps" type="int" value="1536"/>
    <Parameter name="Ramp" type="double" value="21600"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Bed" type="string" value="x/12000 - 1 + 1.5*(y/2000)^2 - (7 - x/3000)*exp(-((y - 400*sin(x/1500))/450)^2)"/>
    <Parameter name="Manning" type="double" value="0.025"/>
    <Parameter name="Viscosity" type="double" value="10"/>
    <Parameter name="Drying" type="bool" value="true"/>
  </ParameterList>
  <ParameterList name="Boundaries">
    <ParameterList name="Sea">
      <Parameter name="Side" type="string" value="West"/>
      <Parameter name="Tide File" type="string" value="dated_flats_tide.csv"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <ParameterList name="Probes">
      <Parameter name="quay" type="Array(double)" value="{11500, 400}"/>
    </ParameterList>
    <ParameterList name="Sections">
      <ParameterList name="middle">
        <Parameter name="Line" type="Array(double)" value="{6000, -2000, 6000, 2000}"/>
      </ParameterList>
    </ParameterList>
    <ParameterList name="Analysis">
      <Parameter name="Constituents" type="string" value="All"/>
    </ParameterList>
    <ParameterList name="Prediction">
      <Parameter name="Start" type="string" value="2025-08-01T00:00+01:00"/>
      <Parameter name="End" type="string" value="2025-09-01T00:00+01:00"/>
      <Parameter name="Step" type="double" value="1800"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
