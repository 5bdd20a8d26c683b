<!-- A journal of radius 25 mm at 3000 rpm whirls once a turn, at half its clearance of 50
     microns, as under an unbalance. The cavity travels round with it. Expect a force of 678 N
     that turns with the journal, and a peak of 1.31 MPa. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Lubrication"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{0, 0.15707963267948966}"/>
    <Parameter name="Y Range" type="Array(double)" value="{0, 0.025}"/>
    <Parameter name="Cells" type="Array(int)" value="{64, 12}"/>
    <Parameter name="Periodic X" type="bool" value="true"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="Period" type="double" value="0.02"/>
    <Parameter name="Levels" type="int" value="64"/>
    <Parameter name="Scheme" type="string" value="BDF2"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Film" type="string" value="5e-5*(1 - 0.5*cos(x/0.025 - 100*pi*t))"/>
    <Parameter name="Viscosity" type="double" value="0.02"/>
    <Parameter name="Speed" type="double" value="7.85398163397448"/>
  </ParameterList>
  <ParameterList name="Boundaries">
    <ParameterList name="Sides">
      <Parameter name="Side" type="string" value="All"/>
      <Parameter name="Pressure" type="double" value="100000"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <ParameterList name="Probes">
      <Parameter name="middle" type="Array(double)" value="{0, 0.0125}"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
