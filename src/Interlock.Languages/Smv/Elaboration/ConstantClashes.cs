using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// In NuSMV a symbolic constant is global, so it clashes with a name in any module. NuSMV refuses a definition with
/// a constant's name, and a variable or an instance that is declared after the constant, going depth first through
/// the instances. Whatever else has such a name is refused only where its value is used.
/// </summary>
internal sealed class ConstantClashes(GlobalNames catalogue, DiagnosticBag diagnostics)
{
    /// <summary>A module's second instance comes after all its own constants, so a third shows nothing new.</summary>
    private const int MostVisits = 2;

    private readonly HashSet<string> _declaredConstants = [];
    private readonly Dictionary<string, int> _visits = [];

    public static Diagnostic Ambiguous(Name name, Name constant) =>
        new(
            Severity.Error,
            DiagnosticCode.DuplicateName,
            name.Place,
            $"'{name.Text}' could be the name declared here or a symbolic constant",
            $"rename one of them; the constant is at {constant.Place.Location}"
        );

    /// <summary>Reports the declarations that clash, in a module and in all that it instantiates.</summary>
    public void Check(Module module)
    {
        int visits = _visits[module.Name.Text] = _visits.GetValueOrDefault(module.Name.Text) + 1;
        if (visits > MostVisits)
        {
            return;
        }

        InputException.ThrowIfTooDeep(module.Name.Place);
        foreach (var statement in module.Body)
        {
            switch (statement)
            {
                case Definition { Target: Name name } when catalogue.Symbols.ContainsKey(name.Text):
                    Report(name);
                    break;
                case Declaration declaration:
                    Check(declaration);
                    break;
                case IsaStatement inclusion:
                    Check(catalogue.FindModule(inclusion.Module));
                    break;
            }
        }

        _declaredConstants.UnionWith(module.Symbols.Select(symbol => symbol.Text));
    }

    private void Check(Declaration declaration)
    {
        var type = declaration.Type;
        while (type is ArraySyntax array)
        {
            type = array.Element;
        }

        if (type is EnumerationSyntax enumeration)
        {
            _declaredConstants.UnionWith(enumeration.Values.Select(value => value.Text));
        }

        if (declaration.Target is Name name && _declaredConstants.Contains(name.Text))
        {
            Report(name);
        }

        if (type is NamedTypeSyntax instance)
        {
            Check(catalogue.FindModule(instance.Name));
        }
    }

    private void Report(Name name) =>
        diagnostics.Error(
            DiagnosticCode.DuplicateName,
            name.Place,
            $"'{name.Text}' is declared twice: it is also a symbolic constant, and all modules share those",
            $"rename one of them; the constant is at {catalogue.Symbols[name.Text].Place.Location}"
        );
}
