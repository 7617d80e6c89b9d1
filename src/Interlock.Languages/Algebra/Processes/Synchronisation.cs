using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>A step of the whole. For each party it has the index of its step or, for an open step, the complement of its target's number.</summary>
internal sealed record Outcome(int Label, int[] Steps);

/// <summary>Some components, in rising order, with an offer each: the steps that they take all together, and whether later ones may join in.</summary>
internal sealed class Meeting(Meeting? earlier, Offer? offer)
{
    public Meeting? Earlier => earlier;

    /// <summary>That of the last party.</summary>
    public Offer? Offer => offer;

    public int Number { get; init; }

    public Outcome[] Outcomes { get; init; } = [];

    /// <summary>The choices of a step for each party that later components may complete.</summary>
    public List<(Synchronisation.Choice Choice, int[] Steps)> Unfinished { get; init; } = [];

    public bool MayGrow => Unfinished.Count > 0;
}

/// <summary>
/// Remembers what comes of the components' offers, so that a search only looks steps up. Choices of steps are kept in a
/// tree by their labels, which is pruned by the actions' names alone. It is for one thread at a time.
/// </summary>
internal sealed class Synchronisation(Semantics semantics, Network network, Component[] components, int? sumBound)
{
    private const int BytesPerEntry = 150;

    private readonly Dictionary<Link, Meeting> _meetings = [];
    private readonly Dictionary<Term, int> _numbers = new() { [semantics.Signature.Label([])] = 0 };
    private readonly int _mostParties = semantics.Merger.MostParties;

    public Meeting Nobody { get; } = new(null, null) { Unfinished = [(new Choice(null, -1, null, new Names()), [])] };

    public List<Term> Labels { get; } = [semantics.Signature.Label([])];

    public bool IsCutShort { get; private set; }

    public int NumberOf(Term label)
    {
        if (_numbers.TryAdd(label, Labels.Count))
        {
            Labels.Add(label);
        }

        return _numbers[label];
    }

    public Meeting Join(Meeting meeting, Offer offer)
    {
        if (!_meetings.TryGetValue(new Link(meeting.Number, offer), out var joined))
        {
            List<Outcome> outcomes = [];
            List<(Choice, int[])> unfinished = [];
            foreach (var (earlier, steps) in meeting.Unfinished)
            {
                for (int step = 0; step < offer.Keys.Length; step++)
                {
                    if (Extend(earlier, offer, step) is { } choice)
                    {
                        int[] all = [.. steps, step];
                        outcomes.AddRange(choice.Results.Select(result => new Outcome(result.Label, [.. all.Select((index, party) => result.Targets[party] is int target ? ~target : index)])));
                        unfinished.AddRange(choice.Names.MayGrow ? [(choice, all)] : []);
                    }
                }
            }

            semantics.Signature.Rewriter.Budget.Reserve((1L + outcomes.Count + unfinished.Count) * BytesPerEntry);
            _meetings[new Link(meeting.Number, offer)] = joined = new Meeting(meeting, offer) { Number = _meetings.Count + 1, Outcomes = [.. outcomes], Unfinished = unfinished };
        }

        return joined;
    }

    /// <summary>Reports each closed step that comes of some components' steps, while its variables are bound.</summary>
    public void ForEachResult(Dictionary<int, Step> chosen, Action<Term> found)
    {
        foreach (var step in network.Combine(chosen))
        {
            int count = 0;
            bool Visit()
            {
                found(semantics.LabelOf(step));
                return true;
            }

            if (semantics.ForEachInstance(step, Visit, Enumerator.FullEffort) is { } endless)
            {
                IsCutShort = sumBound is null ? throw Enumerator.Unbounded(endless) : true;
                semantics.ForEachInstance(step, () => Visit() && ++count < sumBound, Enumerator.FullEffort, takesAny: true);
            }
        }
    }

    private Choice? Extend(Choice earlier, Offer offer, int index)
    {
        var (step, component) = (offer.Steps[index], offer.Component);
        if (earlier.Next.TryGetValue(new Link(component, offer.Keys[index]), out var known))
        {
            return known;
        }

        object nameKey = step.Actions is [var only] ? only.Head : string.Join(' ', step.Actions.Select(action => action.Head.Number).Order());
        Dictionary<int, Step> Chosen() => earlier.Parties().Append((component, step)).ToDictionary();
        if (!earlier.Names.Next.TryGetValue(new Link(component, nameKey), out var names))
        {
            var heads = Chosen().ToDictionary(party => party.Key, party => Array.ConvertAll(party.Value.Actions, action => action.Head));
            earlier.Names.Next[new Link(component, nameKey)] = names = new Names
            {
                MayPass = network.MayPass(heads, isPartial: false),
                MayGrow = component < components.Length - 1 && heads.Count < _mostParties && network.MayPass(heads, isPartial: true),
            };
        }

        if (!names.MayPass && !names.MayGrow)
        {
            return null;
        }

        Choice choice = new(earlier, component, step, names);
        if (names.MayPass)
        {
            var chosen = Chosen();
            ForEachResult(chosen, label => choice.Results.Add((NumberOf(label), [.. chosen.Select(party => party.Value.IsOpen ? components[party.Key].NumberOf(party.Value.Target()) : (int?)null)])));
        }

        semantics.Signature.Rewriter.Budget.Reserve((1L + choice.Results.Count) * BytesPerEntry);
        return earlier.Next[new Link(component, offer.Keys[index])] = choice;
    }

    /// <summary>A step for each of some components.</summary>
    internal sealed class Choice(Choice? earlier, int component, Step? step, Names names)
    {
        public Names Names => names;

        /// <summary>Each label that comes of it, with the targets of the open steps.</summary>
        public List<(int Label, int?[] Targets)> Results { get; } = [];

        public Dictionary<Link, Choice> Next => field ??= [];

        public IEnumerable<(int, Step)> Parties() => earlier is null ? [] : earlier.Parties().Append((component, step!));
    }

    /// <summary>What the names of a choice's actions allow.</summary>
    internal sealed class Names
    {
        public bool MayPass { get; init; }

        public bool MayGrow { get; init; }

        public Dictionary<Link, Names> Next { get; } = [];
    }

    /// <summary>What leads from one entry of a tree to the next.</summary>
    internal sealed record Link(int Number, object Key);
}
