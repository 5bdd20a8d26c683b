<!-- A plain beside a river, with wet winters, summer evaporation and an irrigation well. The
     thin water on a hill of bedrock dries each summer. From rest the aquifer would take
     centuries to settle; its yearly cycle is found in 7 periods. The level at the farm moves
     between 38.79 and 40.30 m, and the hillside holds 0 to 0.63 m. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Aquifer"/>
  <ParameterList name="Grid">
    <Parameter name="X Range" type="Array(double)" value="{0, 8000}"/>
    <Parameter name="Y Range" type="Array(double)" value="{0, 8000}"/>
    <Parameter name="Cells" type="Array(int)" value="{32, 32}"/>
  </ParameterList>
  <ParameterList name="Time">
    <Parameter name="Period" type="double" value="31536000"/>
    <Parameter name="Levels" type="int" value="12"/>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Bed" type="string" value="80*exp(-((x - 6000)^2 + (y - 5000)^2)/1500^2)"/>
    <Parameter name="Porosity" type="double" value="0.2"/>
    <Parameter name="Conductivity" type="double" value="0.0001"/>
    <Parameter name="Recharge" type="string" value="3e-9 + 1.5e-8*cos(2*pi*t/31536000)"/>
  </ParameterList>
  <ParameterList name="Wells">
    <ParameterList name="Irrigation">
      <Parameter name="Position" type="Array(double)" value="{3100, 2100}"/>
      <Parameter name="Rate" type="string" value="-0.03*max(0, -cos(2*pi*t/31536000))"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Boundaries">
    <ParameterList name="River">
      <Parameter name="Side" type="string" value="West"/>
      <Parameter name="Level" type="string" value="20 + cos(2*pi*t/31536000)"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <ParameterList name="Probes">
      <Parameter name="farm" type="Array(double)" value="{3400, 2100}"/>
      <Parameter name="hillside" type="Array(double)" value="{6000, 4500}"/>
      <Parameter name="divide" type="Array(double)" value="{7800, 500}"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
