Option Explicit
Option Private Module

' A button's tag is the name of its macro in macros.py.

Public Sub FL_OnThisBook(control As IRibbonControl)
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open a workbook and enable editing, or choose New.", vbInformation, "Facility location"
    Else
        RunMacro control.Tag
    End If
End Sub

Public Sub FL_OnAnyBook(control As IRibbonControl)
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    RunMacro control.Tag
End Sub

Private Sub RunMacro(ByVal macro As String)
    Dim bridge As New XlwingsBridge
    On Error GoTo failed
    bridge.RunPython "import xl_facloc.udfs.macros as m; m.run('" & macro & "', '" & Encoded(ActiveWorkbook.Name) & "')"
    Exit Sub
failed:
    MsgBox Err.Description, vbCritical, "Facility location"
End Sub

' Hexadecimal UTF-16, so that a workbook's name means nothing to the shell that starts Python.
Private Function Encoded(ByVal plain As String) As String
    Dim i As Long
    For i = 1 To Len(plain)
        Encoded = Encoded & Right$("000" & Hex$(AscW(Mid$(plain, i, 1))), 4)
    Next i
End Function

' On macOS, xlwings runs the macro of this name when Python exits.
Public Sub CleanUp()
    Dim bridge As New XlwingsBridge
    bridge.CleanUp
End Sub
