using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Binding;

/// <summary>The variables of one pair of braces, or the global ones. A name that it lacks is sought outside.</summary>
internal sealed class BlockScope(BlockScope? outer, ProcessType? process)
{
    private readonly Dictionary<string, PromelaVariable> _variables = [];

    /// <summary>The proctype or claim that it is in; null for the global scope.</summary>
    public ProcessType? Process => process;

    public IEnumerable<string> Names => _variables.Keys.Concat(outer?.Names ?? []);

    public BlockScope Inner() => new(this, process);

    public PromelaVariable? Find(string name) => _variables.GetValueOrDefault(name) ?? outer?.Find(name);

    public void Add(Token name, PromelaVariable variable)
    {
        if (!_variables.TryAdd(name.Text, variable))
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                name.Place,
                $"'{name.Text}' is declared twice",
                $"the first is at {_variables[name.Text].Place.Location}"
            );
        }
    }
}
