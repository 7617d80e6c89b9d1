using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Languages.Cif.Binding;
using Interlock.Languages.Cif.Syntax;

namespace Interlock.Languages.Cif;

/// <summary>Writes terms as CIF, with the names that mean the same in any component at the top level.</summary>
/// <param name="automata">The names of the variables that are locations.</param>
/// <param name="literalScopes">Where each enumeration's literals are declared.</param>
/// <param name="root">The specification, whose names a shared part must not hide.</param>
internal sealed class CifPrinter(
    IReadOnlySet<string> automata,
    Dictionary<IReadOnlyList<string>, CifScope> literalScopes,
    CifScope root
) : TermPrinter
{
    public static string Escape(string path) =>
        string.Join('.', path.Split('.').Select(part => CifLexer.IsKeyword(part) ? $"${part}" : part));

    /// <summary>A name that the top level does not have.</summary>
    public string Unused(string wanted)
    {
        string name = wanted;
        while (root.Members.ContainsKey(name))
        {
            name += "_";
        }

        return name;
    }

    public override string NameOf(NamedTerm term) => term.Name is { } path ? Escape(path) : Unused(base.NameOf(term));

    protected override string NameOf(Signal variable) => Escape(variable.Name);

    protected override string TextOf(ConstantTerm constant) =>
        literalScopes.TryGetValue(constant.Type.Literals, out var scope)
            ? Escape(scope.PathOf(base.TextOf(constant)))
            : base.TextOf(constant);

    protected override Phrase PhraseOf(Term term)
    {
        if (
            term
                is not OperationTerm
                {
                    Operands: [VariableTerm { Variable: var automaton }, ConstantTerm location]
                } test
            || !automata.Contains(automaton.Name)
        )
        {
            return base.PhraseOf(term);
        }

        string name = Escape($"{automaton.Name}.{location.Type.Literals[(int)location.Value]}");
        return test.Operator == TermOperator.Equal
            ? new Phrase(name, Binding.Primary)
            : new Phrase($"not {name}", Binding.Relation);
    }
}
