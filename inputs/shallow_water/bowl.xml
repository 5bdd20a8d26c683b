<!-- Thacker's (1981) oscillation in a parabolic bowl, without friction. The water spreads up the
     sides and comes back after 2242.85 s, when the level at the centre is again 0.25 m. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Shallow Water"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{-4000, 4000}"/>
    <Parameter name="Y Range" type="Array(double)" value="{-4000, 4000}"/>
    <Parameter name="Cells" type="Array(int)" value="{80, 80}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="End" type="double" value="2242.85"/>
    <Parameter name="Steps" type="int" value="80"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Bed" type="string" value="(x^2 + y^2)/1e7 - 1"/>
    <Parameter name="Initial Level" type="string" value="0.25 - 0.5625*(x^2 + y^2)/1e7"/>
    <Parameter name="Drying" type="bool" value="true"/>
  </ParameterList>
  <ParameterList name="Output">
    <ParameterList name="Probes">
      <Parameter name="centre" type="Array(double)" value="{0, 0}"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
