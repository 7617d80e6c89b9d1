using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>The macros that are defined at the current line, and the limit that all their expansions share.</summary>
internal sealed class MacroTable(Budget budget)
{
    /// <summary>Far above any real model, and low enough to stop doubling macros before memory runs out.</summary>
    private const int MaxTokensFromMacros = 5_000_000;

    private readonly Dictionary<string, Macro> _macros = [];

    /// <summary>The definitions that were pushed for each name; null if it had none.</summary>
    private readonly Dictionary<string, Stack<Macro?>> _saved = [];
    private int _tokensFromMacros;

    public Macro? Find(string name) => _macros.GetValueOrDefault(name);

    /// <summary>
    /// What <c>defined</c> answers. It counts <c>__has_include</c>, so that a file can test for that.
    /// </summary>
    public bool IsDefined(string name) => _macros.ContainsKey(name) || name == ConditionEvaluator.HasInclude;

    public void Define(Macro macro) => _macros[macro.Name] = macro;

    public void Undefine(string name) => _macros.Remove(name);

    /// <summary>For <c>#pragma push_macro</c>.</summary>
    public void Push(string name)
    {
        _saved.TryAdd(name, []);
        _saved[name].Push(Find(name));
    }

    /// <summary>For <c>#pragma pop_macro</c>, which does nothing if nothing was saved.</summary>
    public void Pop(string name)
    {
        if (!_saved.TryGetValue(name, out var saved) || !saved.TryPop(out var macro))
        {
            return;
        }

        if (macro is null)
        {
            Undefine(name);
        }
        else
        {
            Define(macro);
        }
    }

    public List<PreprocessorToken> Expand(List<PreprocessorToken> text) => new MacroExpander(this).Expand(text);

    /// <summary>Counts the tokens that a call has made, and refuses it if they pass the limit.</summary>
    public void CountExpansion(PreprocessorToken call, int tokens)
    {
        budget.ThrowIfSpent();
        _tokensFromMacros += tokens;
        if (_tokensFromMacros > MaxTokensFromMacros)
        {
            // Reading goes on with the next text, which must not be blamed for this one.
            _tokensFromMacros = 0;
            string message = $"macros expand to more than {MaxTokensFromMacros:N0} tokens";
            throw new InputException(DiagnosticCode.TooLarge, call.Place, message);
        }
    }
}
