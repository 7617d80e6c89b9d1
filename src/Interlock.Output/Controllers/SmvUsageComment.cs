using System.Text.RegularExpressions;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>
/// The comment above an <see cref="SmvModule"/> that says how to fit it into its design. Each controlled variable is
/// renamed to be the request, and its old name is defined as the controller's output.
/// </summary>
internal sealed partial class SmvUsageComment(DeclaredNames design)
{
    private readonly HashSet<string> _taken = [.. design.Constants, .. design.Members];

    public void Write(CodeText code, string module, List<Pin> parameters, List<(Port Port, string Name)> results)
    {
        OrderedDictionary<string, string> requestByVariable = [];
        foreach (string variable in results.Select(result => result.Port.Name).Distinct())
        {
            requestByVariable[variable] = FreshName(RequestNameOf(variable));
        }

        string instance = FreshName("controller");
        var arguments = parameters.Select(pin => pin.IsRequest ? requestByVariable[pin.Port.Name] : pin.Port.Name);

        void WriteLine(string line) => code.Line(Phrases.Printable(line), opening: "--   ", continuation: "--     ");
        code.Comment(
            parameters.Exists(pin => pin.IsRequest)
                ? $"To use it, rename the declaration of {DescribeRenaming(requestByVariable)}, and add:"
                : "To use it, remove the declaration of each controlled variable, and add:"
        );
        WriteLine($"VAR {instance} : {module}({string.Join(", ", arguments)});");
        foreach (var (port, name) in results)
        {
            WriteLine($"DEFINE {port.Name} := {instance}.{name};");
        }
    }

    private static string DescribeRenaming(OrderedDictionary<string, string> requestByVariable) =>
        requestByVariable.All(renaming => renaming.Value == $"{renaming.Key}_requested")
            ? "each controlled variable X to X_requested"
            : string.Join(", ", requestByVariable.Select(renaming => $"{renaming.Key} to {renaming.Value}"));

    /// <summary>Nothing can be added to the end of a quoted name, of an element's or of a bit's.</summary>
    private static string RequestNameOf(string variable) =>
        PlainName().IsMatch(variable) ? $"{variable}_requested" : new Identifiers().For(variable, "requested");

    [GeneratedRegex(@"^[A-Za-z_][\w$#-]*(\.[A-Za-z_][\w$#-]*)*$")]
    private static partial Regex PlainName();

    private string FreshName(string wanted)
    {
        string name = wanted;
        for (int copy = 2; !_taken.Add(name); copy++)
        {
            name = $"{wanted}_{copy}";
        }

        return name;
    }
}
