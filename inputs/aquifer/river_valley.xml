<!-- Sand over clay over gravel, with a river, seepage and evapotranspiration. After a steady start, a
     deep well follows a table of rates. The observed heads are made up. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Aquifer"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{0, 4000}"/>
    <Parameter name="Y Range" type="Array(double)" value="{0, 2000}"/>
    <Parameter name="Cells" type="Array(int)" value="{40, 20}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="End" type="double" value="31536000"/>
    <Parameter name="Steps" type="int" value="12"/>
    <Parameter name="Steady Start" type="bool" value="true"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Land Surface" type="string" value="40 + 0.001*x + 0.012*abs(y - 1050)"/>
    <Parameter name="Bed" type="double" value="20"/>
    <Parameter name="Conductivity" type="double" value="0.0001"/>
    <Parameter name="Porosity" type="double" value="0.2"/>
    <Parameter name="Specific Storage" type="double" value="1e-05"/>
    <Parameter name="Recharge" type="double" value="8e-09"/>
    <Parameter name="Evapotranspiration" type="string" value="2e-8*(1 - cos(2*pi*t/31536000))"/>
    <Parameter name="Extinction Depth" type="double" value="2"/>
  </ParameterList>
  <ParameterList name="Layers">
    <ParameterList name="Clay">
      <Parameter name="Bed" type="double" value="12"/>
      <Parameter name="Conductivity" type="double" value="2e-08"/>
    </ParameterList>
    <ParameterList name="Gravel">
      <Parameter name="Bed" type="double" value="-10"/>
      <Parameter name="Conductivity" type="double" value="0.0005"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Inner Boundaries">
    <ParameterList name="River">
      <Parameter name="Type" type="string" value="River"/>
      <Parameter name="Where" type="string" value="abs(y - 1050) &lt; 50 ? 0.1 : 0"/>
      <Parameter name="Level" type="string" value="39 + 0.001*x"/>
      <Parameter name="Floor" type="string" value="38 + 0.001*x"/>
      <Parameter name="Leakance" type="double" value="1e-05"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Wells">
    <ParameterList name="Town">
      <Parameter name="Position" type="Array(double)" value="{2550, 450}"/>
      <Parameter name="Layer" type="int" value="3"/>
      <Parameter name="Rate Table" type="string" value="river_valley_rates.csv"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <ParameterList name="Probes">
      <Parameter name="deep" type="Array(double)" value="{2550, 450, 3}"/>
      <Parameter name="shallow" type="Array(double)" value="{2550, 450, 1}"/>
    </ParameterList>
    <Parameter name="Observed Heads" type="string" value="river_valley_heads.csv"/>
  </ParameterList>
</ParameterList>
