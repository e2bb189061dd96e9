<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="flTab" label="Facility Location" keytip="FL">
        <group id="flStart" label="Start">
          <menu id="flNew" label="New" size="large" imageMso="FileNew"
                supertip="Make a workbook from a template, in your Documents folder.">
            <button id="flNewGreenfield" tag="new-greenfield" onAction="FL_OnAnyBook" label="Where? From a list of towns"/>
            <button id="flNewCurve" tag="new-cost-curve" onAction="FL_OnAnyBook" label="How many warehouses?"/>
            <button id="flNewFixed" tag="new-fixed-charge" onAction="FL_OnAnyBook" label="Which sites?"/>
            <button id="flNewTypes" tag="new-facility-types" onAction="FL_OnAnyBook" label="Which kinds and sizes?"/>
            <button id="flNewNetwork" tag="new-network" onAction="FL_OnAnyBook" label="Plants, warehouses and products"/>
            <button id="flNewFiveYear" tag="new-five-year" onAction="FL_OnAnyBook" label="Five years, several futures"/>
            <button id="flNewGoals" tag="new-goals" onAction="FL_OnAnyBook" label="Several goals"/>
            <button id="flNewDea" tag="new-dea" onAction="FL_OnAnyBook" label="Efficiency (DEA)"/>
          </menu>
        </group>
        <group id="flRun" label="This workbook">
          <button id="flSetUp" tag="setup" onAction="FL_OnThisBook" label="Set up" size="large" imageMso="TableProperties"
                  supertip="Write into Settings which range is which table and which column is what, with drop-downs to correct it."/>
          <button id="flCheck" tag="check" onAction="FL_OnThisBook" label="Check" size="large" imageMso="ErrorChecking"
                  supertip="List every problem with the input, select the first cell at fault, and mark any result that is stale."/>
          <button id="flDistances" tag="distances" onAction="FL_OnThisBook" label="Road distances" size="large" imageMso="GetExternalDataFromWeb"
                  supertip="Fill a Distances sheet, with driving times, from an OSRM server that you name. No other button uses the network."/>
          <button id="flSolve" tag="solve" onAction="FL_OnThisBook" label="Solve" size="large" imageMso="MacroPlay"
                  supertip="Solve the workbook as it is now, and fill the Summary and Result sheets. This cannot be undone."/>
          <button id="flStop" tag="stop" onAction="FL_OnAnyBook" label="Stop" size="large" imageMso="MacroRecorderStop"
                  supertip="End a long solve now, and keep the best plan found so far. On Windows, press Esc instead."/>
          <button id="flMap" tag="map" onAction="FL_OnThisBook" label="Map" size="large" imageMso="WebPagePreview"
                  supertip="Solve the workbook and its scenarios, and open an interactive map of the plans. It is one file in your Documents folder, and needs no network. The workbook is not changed."/>
          <button id="flClear" tag="clear" onAction="FL_OnThisBook" label="Clear results" size="large" imageMso="ClearAll"
                  supertip="Empty and hide the result sheets. Your formulas that point at them work again after the next solve."/>
        </group>
        <group id="flDecide" label="What if">
          <button id="flEvaluate" tag="evaluate" onAction="FL_OnThisBook" label="Evaluate" size="large" imageMso="CalculateNow"
                  supertip="Price the sites marked Current, with the Assignments sheet if there is one, and list the rules that they break."/>
          <button id="flScenarios" tag="scenarios" onAction="FL_OnThisBook" label="Scenarios" size="large" imageMso="WhatIfAnalysisMenu"
                  supertip="Solve every row of the Scenarios sheet, and compare them."/>
          <button id="flSensitivity" tag="sensitivity" onAction="FL_OnThisBook" label="Sensitivity" size="large" imageMso="ChartTypeLineInsertGallery"
                  supertip="Vary what the setting Sweep names, and chart where the plan changes."/>
          <button id="flExport" tag="export" onAction="FL_OnThisBook" label="Export model" size="large" imageMso="FileSaveAs"
                  supertip="Save the model as an LP file in your Documents folder, for another solver."/>
        </group>
        <group id="flSupport" label="Support">
          <button id="flHelp" tag="help" onAction="FL_OnAnyBook" label="Help" size="large" imageMso="Help"
                  supertip="Open the reference for sheets, settings and formulas."/>
          <button id="flDiagnose" tag="diagnose" onAction="FL_OnAnyBook" label="Diagnose" size="large" imageMso="Info"
                  supertip="Check the installation, and say how to mend it."/>
          <button id="flSelfTest" tag="self-test" onAction="FL_OnAnyBook" label="Self-test" size="large" imageMso="AcceptInvitation"
                  supertip="Solve every template and try every formula in scratch workbooks, which can take a few minutes. Then open a report that has nothing private in it."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
