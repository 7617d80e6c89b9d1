using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Supervisors;

/// <summary>Gives the variables of a closed loop and their enumerations their identifiers in some language.</summary>
internal static class SupervisorNames
{
    /// <summary>More would make the name of a type, and in C those of its literals, too long to read.</summary>
    private const int MostLiteralsInName = 3;

    /// <summary>The variables come first, so that it is a literal which gets a number where the two clash.</summary>
    /// <param name="program">The closed loop.</param>
    /// <param name="printer">The language.</param>
    /// <param name="prefix">What stands before a variable where it is read.</param>
    /// <returns>The identifier of each variable, by its name.</returns>
    public static Dictionary<string, string> Declare(SupervisorProgram program, CodePrinter printer, string prefix)
    {
        var variables = program.Network.Variables;
        var identifiers = variables.ToDictionary(
            variable => variable.Name,
            variable => printer.Names.For(variable.Name)
        );
        foreach (var variable in variables)
        {
            printer.Bind(variable, prefix + identifiers[variable.Name]);
        }

        var enumerated = variables.Where(variable => variable.Type!.Kind == SignalKind.Enumeration);
        foreach (var alike in enumerated.GroupBy(variable => string.Join(' ', variable.Type!.Literals)))
        {
            printer.EnumerationOf(alike.First().Type!, CommonName([.. alike]));
        }

        foreach (var term in program.Parts.Where(term => term.Type.Kind == SignalKind.Enumeration))
        {
            printer.EnumerationOf(term.Type, (term as NamedTerm)?.Name ?? NameByLiterals(term.Type));
        }

        return identifiers;
    }

    /// <summary>
    /// The words that the names of some variables end or start with, such as <c>gate</c> for <c>upper_gate</c> and
    /// <c>lower_gate</c>. The name of just one of them would mislead.
    /// </summary>
    private static string CommonName(List<Signal> variables)
    {
        var names = variables.ConvertAll(variable => variable.Name.Split('.', '_'));
        var ending = names[0]
            .AsEnumerable()
            .Reverse()
            .TakeWhile((word, back) => names.TrueForAll(name => name.ElementAtOrDefault(^(back + 1)) == word))
            .Reverse();
        var beginning = names[0].TakeWhile((word, at) => names.TrueForAll(name => name.ElementAtOrDefault(at) == word));
        string common = string.Join('_', ending.Any() ? ending : beginning);
        return common.Length > 0 ? common : NameByLiterals(variables[0].Type!);
    }

    private static string NameByLiterals(SignalType type) => string.Join('_', type.Literals.Take(MostLiteralsInName));
}
