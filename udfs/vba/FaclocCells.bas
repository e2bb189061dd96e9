Option Explicit
Option Private Module

' A range's values, exact: left to itself, Excel rounds a cell in a currency format to four decimals.
' A whole column ends where the sheet's data do. Anything but a range passes through, a missing argument too.
Public Function FL_Cells(Optional given As Variant) As Variant
    Dim used As Range
    Dim height As Long
    Dim breadth As Long
    If Not IsObject(given) Then
        FL_Cells = given
    ElseIf given.Areas.Count > 1 Then
        FL_Cells = CVErr(xlErrRef)
    Else
        Set used = given.Worksheet.UsedRange
        height = Within(used.Row + used.Rows.Count - given.Row, given.Rows.Count)
        breadth = Within(used.Column + used.Columns.Count - given.Column, given.Columns.Count)
        FL_Cells = given.Resize(height, breadth).Value2
    End If
End Function

Private Function Within(ByVal wanted As Long, ByVal most As Long) As Long
    Within = wanted
    If Within > most Then Within = most
    If Within < 1 Then Within = 1
End Function

' Why a formula should not solve now, or "" if it should. It answers in text: nothing would show as a wrong 0.
Public Function FL_Excuse() As String
#If Mac Then
    FL_Excuse = "Error: formulas need Excel for Windows. Use Solve on the Facility Location tab."
#Else
    Dim inWizard As Boolean
    On Error Resume Next
    ' The toolbar is also disabled while a workbook opens, but then the formulas are not all in the active cell.
    inWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
    If inWizard Then inWizard = Application.Caller.Cells(1, 1).Address(, , , True) = ActiveCell.Address(, , , True)
    If inWizard Then FL_Excuse = "Not solved yet: press OK, or enter the formula again."
#End If
End Function
