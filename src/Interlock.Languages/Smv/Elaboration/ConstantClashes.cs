using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// In NuSMV a symbolic constant is global, so it clashes with a name in any module. NuSMV refuses a definition with
/// a constant's name, and a variable or an instance that is declared after the constant, going depth first through
/// the instances. Whatever else has such a name is refused only where its value is used. In the older dialects the
/// declared name wins, and nothing clashes.
/// </summary>
internal sealed class ConstantClashes(GlobalNames globals, Dialect dialect, DiagnosticBag diagnostics)
{
    /// <summary>A module's second instance comes after all its own constants, so a third shows nothing new.</summary>
    private const int MaxVisits = 2;

    private readonly HashSet<string> _declaredConstants = [];
    private readonly Dictionary<string, int> _visits = [];

    /// <summary>
    /// Reports the use of a variable or an alias whose name is also a constant. It does not throw, since what follows
    /// may show that the model is in an older dialect.
    /// </summary>
    public void CheckUse(Expression reference, Entity entity)
    {
        if (dialect != Dialect.NuSmv || entity is not (SmvVariable or Alias))
        {
            return;
        }

        var name = reference is Member member ? member.Field : reference as Name;
        if (name is not null && globals.IsSymbol(name.Text))
        {
            Report(name, $"'{name.Text}' could be the name declared here or a symbolic constant");
        }
    }

    /// <summary>Reports the declarations that clash, in the top module and in all that it instantiates.</summary>
    public void CheckDeclarations(Module top)
    {
        if (dialect == Dialect.NuSmv)
        {
            Check(top);
        }
    }

    private void Check(Module module)
    {
        int visits = _visits.GetValueOrDefault(module.Name.Text) + 1;
        _visits[module.Name.Text] = visits;
        if (visits > MaxVisits)
        {
            return;
        }

        InputException.ThrowIfTooDeep(module.Name.Place);
        foreach (var statement in module.Body)
        {
            switch (statement)
            {
                case Definition { Target: Name name } when globals.IsSymbol(name.Text):
                    ReportDeclaration(name);
                    break;
                case Declaration declaration:
                    Check(declaration);
                    break;
                case IsaStatement inclusion:
                    Check(globals.FindModule(inclusion.Module));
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
            ReportDeclaration(name);
        }

        if (type is NamedTypeSyntax instance)
        {
            Check(globals.FindModule(instance.Name));
        }
    }

    private void ReportDeclaration(Name name) =>
        Report(name, $"'{name.Text}' is declared twice: it is also a symbolic constant, and all modules share those");

    private void Report(Name name, string message)
    {
        string hint = $"rename one of them; the constant is at {globals.Symbols[name.Text].Place.Location}";
        diagnostics.Error(DiagnosticCode.DuplicateName, name.Place, message, hint);
    }
}
