<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="vessel" name="Two vessels, à la carte">
    <listOfFunctionDefinitions>
      <functionDefinition id="uptake">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <lambda>
            <bvar><ci>k</ci></bvar>
            <bvar><ci>A</ci></bvar>
            <apply><divide/><ci>k</ci><apply><plus/><ci>A</ci><ci>k</ci></apply></apply>
          </lambda>
        </math>
      </functionDefinition>
    </listOfFunctionDefinitions>
    <listOfCompartments>
      <compartment id="inner" size="2" spatialDimensions="3" constant="true"/>
      <compartment id="outer" size="5" spatialDimensions="3" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="A" compartment="inner" initialAmount="3"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="B" compartment="outer" initialConcentration="0.1" conversionFactor="gain"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="C" compartment="outer" initialConcentration="4"
               hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="D" compartment="inner" initialConcentration="1"
               hasOnlySubstanceUnits="false" boundaryCondition="true" constant="false"/>
      <species id="feed" compartment="outer" initialAmount="35"
               hasOnlySubstanceUnits="false" boundaryCondition="true" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k" value="0.3" constant="true"/>
      <parameter id="gain" value="10" constant="true"/>
      <parameter id="first" value="99" constant="true"/>
      <parameter id="total" constant="false"/>
      <parameter id="w" constant="false"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="first">
        <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>total</ci></math>
      </initialAssignment>
      <initialAssignment symbol="w">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><minus/><ci>k</ci></apply>
        </math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfRules>
      <assignmentRule variable="total">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><plus/><ci>A</ci><ci>B</ci></apply>
        </math>
      </assignmentRule>
      <rateRule variable="D">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><minus/><ci>total</ci><ci>first</ci></apply>
        </math>
      </rateRule>
      <rateRule variable="w">
        <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>transport</ci></math>
      </rateRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="transport" reversible="false">
        <listOfReactants>
          <speciesReference species="A" stoichiometry="2" constant="true"/>
          <speciesReference species="D" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference id="count" species="B" stoichiometry="3" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>inner</ci><ci>k</ci><ci>A</ci></apply>
          </math>
          <listOfLocalParameters>
            <localParameter id="k" value="7"/>
          </listOfLocalParameters>
        </kineticLaw>
      </reaction>
      <reaction id="supply" reversible="false">
        <listOfReactants>
          <speciesReference species="feed" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="C" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><ci>uptake</ci><ci>feed</ci><ci>C</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
