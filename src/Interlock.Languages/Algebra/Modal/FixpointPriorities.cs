namespace Interlock.Languages.Algebra.Modal;

/// <summary>
/// Gives each fixpoint its priority in the parity game: even for a greatest fixpoint, odd for a least one, and not
/// below that of any fixpoint inside it. The highest priority on a cycle then has the parity of the outermost fixpoint
/// on it, which decides who wins. Each priority is the least such number, as fewer priorities make an easier game.
/// </summary>
internal sealed class FixpointPriorities
{
    private readonly HashSet<Fixpoint> _entered = [];

    /// <summary>A formula is a graph in which subformulas are shared, so each one's result is kept.</summary>
    private readonly Dictionary<ModalExpr, int> _highestWithin = [];

    private FixpointPriorities() { }

    public static void Assign(ModalExpr root) => new FixpointPriorities().AssignWithin(root);

    /// <summary>Returns the highest priority in a subformula; 0 if it has no fixpoint.</summary>
    private int AssignWithin(ModalExpr expr)
    {
        // The first call that is met is the fixpoint's entry. Any later one is its variable, which has no parts.
        if (expr is FixpointCall { Fixpoint: var fixpoint } && _entered.Add(fixpoint))
        {
            int inner = AssignWithin(fixpoint.Body);
            bool hasRightParity = int.IsEvenInteger(inner) == fixpoint.IsGreatest;
            fixpoint.Priority = hasRightParity ? inner : inner + 1;
            _highestWithin[expr] = fixpoint.Priority;
        }

        if (!_highestWithin.TryGetValue(expr, out int highest))
        {
            foreach (var part in expr.Parts)
            {
                highest = Math.Max(highest, AssignWithin(part));
            }

            _highestWithin[expr] = highest;
        }

        return highest;
    }
}
