using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Binding;

/// <summary>The labels of one pair of braces. Blocks that lie side by side may use the same name.</summary>
/// <param name="outer">The block around it.</param>
/// <param name="isBody">Whether it is the body of a process, or of one call of an inline.</param>
internal sealed class LabelScope(LabelScope? outer, bool isBody)
{
    private readonly Dictionary<string, FlowNode> _direct = [];

    /// <summary>The labels of all the blocks inside it, at any depth.</summary>
    private readonly Dictionary<string, List<FlowNode>> _nested = [];

    private LabelScope? Outer => outer;

    private bool IsBody => isBody;

    /// <summary>Adds a label, unless this block, or one around it in the same body, has that name already.</summary>
    public bool TryAdd(string name, FlowNode node)
    {
        var insideBody = Outwards().TakeWhile(scope => !scope.IsBody);
        bool isUsedOutside = insideBody.Any(scope => scope.Outer!._direct.ContainsKey(name));
        if (isUsedOutside || !_direct.TryAdd(name, node))
        {
            return false;
        }

        foreach (var scope in Outwards().Skip(1))
        {
            scope._nested.TryAdd(name, []);
            scope._nested[name].Add(node);
        }

        return true;
    }

    /// <summary>Where a jump from this block leads: to the nearest label of that name, if there is one.</summary>
    /// <exception cref="InputException">Several labels could be meant.</exception>
    public FlowNode? Find(Token label, FlowNode jump)
    {
        foreach (var scope in Outwards())
        {
            if (scope._direct.TryGetValue(label.Text, out var target))
            {
                return target;
            }

            if (!scope._nested.TryGetValue(label.Text, out var nested))
            {
                continue;
            }

            // Backwards into an inner block, Spin would take a namesake elsewhere in the body instead.
            var body = scope.Outwards().First(around => around.IsBody);
            bool hasNamesake = body._direct.ContainsKey(label.Text) || body._nested[label.Text].Count > 1;
            if (nested is [var only] && (only.Order > jump.Order || !hasNamesake))
            {
                return only;
            }

            throw new InputException(
                DiagnosticCode.DuplicateName,
                label.Place,
                $"several blocks have the label '{label.Text}', and this jump is in none of them",
                "give the one that is meant a name of its own"
            );
        }

        return null;
    }

    private IEnumerable<LabelScope> Outwards()
    {
        for (var scope = this; scope is not null; scope = scope.Outer)
        {
            yield return scope;
        }
    }
}
