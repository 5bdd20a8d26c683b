<!-- A bearing with two axial grooves under a rotor's weight, at 20 speeds. It writes
     coefficients.csv, which drivers/examples/ross/rotor.py puts into a rotor model. Expect a
     critical mass of 109 kg at the last speed. -->
<ParameterList name="Ampotis">
  <Parameter name="Problem" type="string" value="Lubrication"/>
  <ParameterList name="Grid">
    <Parameter name="Cells" type="Array(int)" value="{180, 20}"/>
  </ParameterList>
  <ParameterList name="Bearing">
    <Parameter name="Diameter" type="double" value="0.1"/>
    <Parameter name="Width" type="double" value="0.05"/>
    <Parameter name="Radial Clearance" type="double" value="0.0001"/>
    <ParameterList name="Grooves">
      <ParameterList name="Left">
        <Parameter name="Angle" type="double" value="180.0"/>
        <Parameter name="Arc" type="double" value="20.0"/>
      </ParameterList>
      <ParameterList name="Right">
        <Parameter name="Angle" type="double" value="0.0"/>
        <Parameter name="Arc" type="double" value="20.0"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Physics">
    <Parameter name="Viscosity" type="double" value="0.02"/>
  </ParameterList>
  <ParameterList name="Journal">
    <Parameter name="Load" type="Array(double)" value="{0.0, -2155.17}"/>
  </ParameterList>
  <ParameterList name="Sweep">
    <Parameter name="RPM" type="Array(double)" value="{500.0, 10000.0}"/>
    <Parameter name="Points" type="int" value="20"/>
  </ParameterList>
</ParameterList>
