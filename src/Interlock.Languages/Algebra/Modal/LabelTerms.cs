using Interlock.Core.Actions;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Processes;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>The labels that a search has found in a space, as terms. The caller has the model's lock.</summary>
/// <param name="signature">The signature of the formula that is checked.</param>
/// <param name="space">The space.</param>
/// <param name="labels">The numbers of the labels in the space. The list grows as the search goes on.</param>
internal sealed class LabelTerms(Signature signature, ActionSpace space, IReadOnlyList<int> labels)
{
    private readonly List<DataTerm> _terms = [];
    private List<DataTerm>? _values;

    /// <summary>A term for each label that has been found so far.</summary>
    public List<DataTerm> Found
    {
        get
        {
            while (_terms.Count < labels.Count)
            {
                _terms.Add(ToTerm(labels[_terms.Count]));
            }

            return _terms;
        }
    }

    /// <summary>How many labels <see cref="ListValues"/> has looked at; no limit until it is called.</summary>
    public int LabelsCovered { get; private set; } = int.MaxValue;

    /// <summary>
    /// The arguments of the labels' actions, and all their subterms. They are listed only once, so that all nodes of a
    /// formula agree on them.
    /// </summary>
    public List<DataTerm> ListValues()
    {
        if (_values is not null)
        {
            return _values;
        }

        List<DataTerm> values = [];
        HashSet<DataTerm> seen = [];
        void AddArguments(DataTerm term)
        {
            foreach (var argument in term.Arguments)
            {
                if (seen.Add(argument))
                {
                    values.Add(argument);
                }
            }
        }

        foreach (var action in Found.SelectMany(label => label.Arguments))
        {
            AddArguments(action);
        }

        // The list grows while it is walked, which makes this a breadth-first search.
        for (int i = 0; i < values.Count; i++)
        {
            AddArguments(values[i]);
        }

        LabelsCovered = _terms.Count;
        _values = values;
        return values;
    }

    private DataTerm ToTerm(int label)
    {
        // A model that declares its data shares its signature with the formula, and its labels are terms already.
        if (!signature.AllowsUndeclared)
        {
            return ((NetworkSpace)space).LabelOf(label);
        }

        return label == Lts.Tau ? signature.Label([]) : new LabelReader(signature).Read(space.NameOf(label));
    }
}
