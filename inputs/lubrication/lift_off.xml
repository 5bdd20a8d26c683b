<!-- A square plate is pulled from 20 to 40 microns off its seat in 4 ms, and held. The oil
     cannot follow, and three quarters of the film cavitate; the air pressure round the edges has
     refilled it after 58 ms. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Lubrication"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{0, 0.02}"/>
    <Parameter name="Y Range" type="Array(double)" value="{0, 0.02}"/>
    <Parameter name="Cells" type="Array(int)" value="{40, 40}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="End" type="double" value="0.1"/>
    <Parameter name="Steps" type="int" value="50"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Film" type="string" value="2e-5*(1 + min(t/0.004, 1))"/>
    <Parameter name="Viscosity" type="double" value="0.05"/>
    <Parameter name="Speed" type="double" value="0"/>
  </ParameterList>
  <ParameterList name="Boundaries">
    <ParameterList name="Edges">
      <Parameter name="Side" type="string" value="All"/>
      <Parameter name="Pressure" type="double" value="100000"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <Parameter name="Save Every" type="int" value="5"/>
    <ParameterList name="Probes">
      <Parameter name="middle" type="Array(double)" value="{0.01, 0.01}"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
