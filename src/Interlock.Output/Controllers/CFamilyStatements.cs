using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>Writes the statements of a function in C or in C#, which have the same form.</summary>
/// <param name="code">Gets them.</param>
/// <param name="printer">Writes their terms.</param>
/// <param name="qualifier">What stands before the type of a local that never changes.</param>
internal sealed class CFamilyStatements(CodeText code, CodePrinter printer, string qualifier = "")
{
    private readonly HashSet<NamedTerm> _defined = [];

    public static Notation Gates { get; } = new("&&", "||", "!", "false", "true");

    /// <summary>A comment with the values of a variable, if its type in the code has more.</summary>
    public static string RangeOf(Signal variable) =>
        variable.Type is { Literals.Count: 0 } type ? $" // {type.Low} to {type.High}" : "";

    /// <summary>Leaves the function at the first input that has no value of its type.</summary>
    public void CheckInputs(ControllerProgram program, Func<Signal, string> leave)
    {
        foreach (var input in program.InputVariables)
        {
            var isOutside = TermBuilder.Not(CodePrinter.IsInType(input));
            if (!isOutside.IsFalse)
            {
                code.Open($"if ({printer.Print(isOutside)}) {{");
                code.Line(leave(input));
                code.Close("}");
            }
        }

        code.Blank();
    }

    public void Assign(string target, CodeAssignment assignment)
    {
        Define(assignment.Terms);
        if (assignment.Branches.Count == 0)
        {
            SetTo(target, assignment.Otherwise, assignment.Comment);
            return;
        }

        code.Open($"if ({printer.Print(assignment.Branches[0].When)}) {{");
        SetTo(target, assignment.Branches[0].Value, assignment.Branches[0].Comment);
        foreach (var (condition, value, comment) in assignment.Branches.Skip(1))
        {
            code.Reopen($"}} else if ({printer.Print(condition)}) {{");
            SetTo(target, value, comment);
        }

        code.Reopen("} else {");
        SetTo(target, assignment.Otherwise, assignment.Comment);
        code.Close("}");
        code.Blank();
    }

    /// <summary>An assignment as one statement, whatever choices its value has.</summary>
    public void Assign(string target, Term value)
    {
        Define([value]);
        SetTo(target, value, comment: null);
    }

    /// <summary>A named term may read an output, so it is defined only just before its first use.</summary>
    private void Define(IEnumerable<Term> terms)
    {
        foreach (var definition in Term.DefinitionsIn(terms))
        {
            if (_defined.Add(definition))
            {
                string type = printer.TypeOf(definition.Type);
                code.Line($"{qualifier}{type} {printer.NameOf(definition)} = {printer.Print(definition.Body)};");
            }
        }
    }

    private void SetTo(string target, Term value, string? comment)
    {
        if (comment is not null)
        {
            code.Comment(comment);
        }

        code.Line($"{target} = {printer.Print(value)};");
    }
}
