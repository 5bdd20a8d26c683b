<!-- Two plates oscillate. As they part the film ruptures over 97% of their length, and as they
     close it refills; the pressure then leaps to 4.988 Pa. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Lubrication"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{0, 1}"/>
    <Parameter name="Cells" type="Array(int)" value="{100}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="Period" type="double" value="0.5"/>
    <Parameter name="Levels" type="int" value="200"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Film" type="string" value="0.375 + 0.125*cos(4*pi*t)"/>
    <Parameter name="Viscosity" type="double" value="0.166666666666667"/>
    <Parameter name="Speed" type="double" value="0"/>
  </ParameterList>
  <ParameterList name="Boundaries">
    <ParameterList name="Edges">
      <Parameter name="Side" type="string" value="All"/>
      <Parameter name="Pressure" type="double" value="0.025"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <ParameterList name="Probes">
      <Parameter name="middle" type="Array(double)" value="{0.5}"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
