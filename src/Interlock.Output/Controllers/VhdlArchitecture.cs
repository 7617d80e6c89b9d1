using Interlock.Core.Terms;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>
/// An architecture that is made of terms. Only its statements show which signals and functions it needs, so they are
/// collected first, and the declarations are written before them in the end.
/// </summary>
internal sealed class VhdlArchitecture
{
    private readonly VhdlPrinter _printer;
    private readonly HashSet<NamedTerm> _defined = [];

    public VhdlArchitecture(VhdlPrinter printer)
    {
        _printer = printer;
        Statements.Open("begin");
    }

    public List<string> Declarations { get; } = [];

    public CodeText Statements { get; } = VhdlText.NewCode();

    /// <summary>Gives each named term among some terms its signal.</summary>
    public void Define(IEnumerable<Term> terms)
    {
        foreach (var definition in Term.DefinitionsIn(terms))
        {
            if (_defined.Add(definition))
            {
                string name = _printer.NameOf(definition);
                Declarations.Add($"signal {name} : {_printer.TypeOf(definition.Type)};");
                Statements.Line($"{name} <= {_printer.Print(definition.Body)};");
            }
        }
    }

    /// <summary>A concurrent assignment.</summary>
    public void Drive(string signal, CodeAssignment assignment)
    {
        Define(assignment.Terms);
        if (assignment is { Branches: [], Comment: null })
        {
            Statements.Line($"{signal} <= {_printer.Print(assignment.Otherwise)};");
            return;
        }

        Statements.Open($"{signal} <=");
        foreach (var (condition, value, comment) in assignment.Branches)
        {
            Statements.Comments(comment is null ? [] : [comment]);
            Statements.Line($"{_printer.Print(value)} when {_printer.Print(condition)} else");
        }

        Statements.Comments(assignment.Comment is null ? [] : [assignment.Comment]);
        Statements.Line($"{_printer.Print(assignment.Otherwise)};");
        Statements.Close();
    }

    /// <summary>Drives a <c>std_logic</c> with a condition.</summary>
    public void DriveWire(string wire, Term condition)
    {
        Define([condition]);
        string level = condition.IsTrue ? "'1'" : "'0'";
        string value = condition is ConstantTerm ? level : $"'1' when {_printer.Print(condition)} else '0'";
        Statements.Line($"{wire} <= {value};");
    }

    /// <summary>A sequential assignment, in a process. Its named terms must have been defined.</summary>
    public void Update(string signal, CodeAssignment assignment)
    {
        string Setting(Term value) => $"{signal} <= {_printer.Print(value)};";
        if (assignment.Branches is not [var first, ..])
        {
            Statements.Line(Setting(assignment.Otherwise));
            return;
        }

        Statements.Open($"if {_printer.Print(first.When)} then");
        Statements.Line(Setting(first.Value));
        foreach (var branch in assignment.Branches.Skip(1))
        {
            Statements.Reopen($"elsif {_printer.Print(branch.When)} then");
            Statements.Line(Setting(branch.Value));
        }

        bool keepsValue = assignment.Otherwise is VariableTerm same && same.Variable.Name == assignment.Target.Name;
        if (!keepsValue)
        {
            Statements.Reopen("else");
            Statements.Line(Setting(assignment.Otherwise));
        }

        Statements.Close("end if;");
    }

    public void WriteTo(CodeText code, string entity)
    {
        code.Open($"architecture rtl of {entity} is");
        code.Lines(Declarations);
        _printer.WriteFunctions(code);
        code.Close();
        code.Verbatim(Statements.ToString());
        code.Line("end architecture;");
        code.Blank();
    }
}
