"""The VBA for the worksheet functions and their help. xlwings can write such wrappers only on Windows."""

from xl_facloc.addin.bridge import NAME
from xl_facloc.udfs.registry import CATEGORY, FUNCTIONS, MODULE, Function

_HEAD = f"""Option Explicit
#Const App = "Microsoft Excel"

Private Function XLPy() As Object
    Dim bridge As New {NAME}
    Set XLPy = bridge.XLPy()
End Function
"""


def functions_module() -> str:
    return "\n".join([_HEAD, *map(_wrapper, FUNCTIONS)])


def _wrapper(function: Function) -> str:
    """xlwings' wrapper, but for FL_Excuse and FL_Cells. It passes the add-in and not the active workbook, in which
    xlwings would look for sheets of Python code."""
    name, arguments = function.name, [argument.name for argument in function.arguments]
    declared = ", ".join(each if k < function.required else f"Optional {each}" for k, each in enumerate(arguments))
    call = f'{name} = XLPy.CallUDF("{MODULE}", "{name}", Array({", ".join(f"FL_Cells({each})" for each in arguments)})'
    return f"""Function {name}({declared})
    If FL_Excuse() <> "" Then {name} = FL_Excuse(): Exit Function
    #If App = "Microsoft Excel" Then
        If TypeOf Application.Caller Is Range Then On Error GoTo failed
        {call}, ThisWorkbook, Application.Caller)
        Exit Function
    #Else
        {call})
        Exit Function
    #End If
failed:
    {name} = Err.Description
End Function
"""


def help_module() -> str:
    """Registers the help that the function wizard shows. Excel refuses that while the workbook is a hidden add-in."""
    lines = ["Option Explicit", "Option Private Module", "", "Public Sub Auto_Open()", "#If Mac Then", "#Else"]
    body = ["Dim texts() As Variant", "On Error Resume Next", "Application.ScreenUpdating = False"]
    body.append("ThisWorkbook.IsAddin = False")
    for function in FUNCTIONS:
        body.append(f"ReDim texts(0 To {len(function.arguments) - 1})")
        body += [f"texts({k}) = {_literal(argument.help)}" for k, argument in enumerate(function.arguments)]
        body.append(
            f'Application.MacroOptions Macro:="{function.name}", Description:={_literal(function.help)}, '
            f'Category:="{CATEGORY}", ArgumentDescriptions:=texts'
        )
    body += ["ThisWorkbook.IsAddin = True", "ThisWorkbook.Saved = True", "Application.ScreenUpdating = True"]
    return "\n".join([*lines, *(f"    {line}" for line in body), "#End If", "End Sub", ""])


def _literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
