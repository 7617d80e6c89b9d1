using Interlock.Core.StateSpaces;

namespace Interlock.Core.Actions;

/// <summary>A state space whose labels are actions; 0 is the internal one.</summary>
internal abstract class ActionSpace : ModelSpace
{
    public override int MarkCount => 0;

    /// <summary>The whole system, if it is known without a search. A state's vector is then its number.</summary>
    public virtual Lts? Whole => null;

    /// <summary>Whether an endless choice was cut short, which only a bounded exploration allows.</summary>
    public virtual bool IsCutShort => false;

    /// <summary>The action as the model's language writes it.</summary>
    public abstract string NameOf(int label);

    /// <summary>The action as other languages write it.</summary>
    public virtual string CommonNameOf(int label) => NameOf(label);

    /// <summary>Whether its labels are text from a file, in which every space counts, and not printed terms.</summary>
    public bool HasVerbatimLabels => Whole is not null;

    /// <summary>A text that is the same for all ways to write one label.</summary>
    public string KeyOf(string label) => HasVerbatimLabels ? ActionText.Key(label) : ActionText.StructureKey(label);

    /// <summary>Whether a text is one of the ways to write a label.</summary>
    public bool IsWritten(int label, string? text) => KeyOf(NameOf(label)) == KeyOf(text ?? "");

    public override ModelSpace Along(Trace saved) => new ByActions(this, saved);

    /// <summary>The runs that have the actions of a saved trace, whatever their states.</summary>
    private sealed class ByActions(ActionSpace space, Trace saved) : GuidedSpace(space, saved)
    {
        private readonly Expander _expander = space.NewExpander();
        private readonly Successors _steps = new(space.Words);

        protected override (IEnumerable<(ulong[] Target, int Label, int Taken)> Steps, StateFaults Findings) Follow(
            ulong[] state,
            int position
        )
        {
            _expander.Expand(state, _steps);
            if (position == Wanted.Count)
            {
                return ([], _steps.Faults);
            }

            var matching = Enumerable
                .Range(0, _steps.Count)
                .Where(i => space.IsWritten(_steps.Labels[i], Wanted[position].Action))
                .Select(i => (Target: _steps[i].ToArray(), Label: _steps.Labels[i], Taken: 1));
            return ([.. matching], StateFaults.None);
        }
    }
}
