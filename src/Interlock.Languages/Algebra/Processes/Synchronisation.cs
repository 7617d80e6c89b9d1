using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>A step of the whole. For each party it has the index of its step or, for an open step, the complement of its target's number.</summary>
internal sealed record NetworkStep(int Label, int[] Steps);

/// <summary>Some components, in rising order, with an offer each: the steps that they take all together, and whether later ones may join in.</summary>
internal sealed class SynchronisationGroup(SynchronisationGroup? earlier, Offer? offer)
{
    public SynchronisationGroup? Earlier => earlier;

    /// <summary>That of the last party.</summary>
    public Offer? Offer => offer;

    public int Number { get; init; }

    public NetworkStep[] Outcomes { get; init; } = [];

    /// <summary>The choices of a step for each party that later components may complete.</summary>
    public List<Synchronisation.Unfinished> Unfinished { get; init; } = [];

    /// <summary>The later components that may join in, in rising order.</summary>
    public int[] Partners { get; init; } = [];
}

/// <summary>
/// Remembers what comes of the components' offers, so that a search only looks steps up. Choices of steps are kept in a
/// tree by their labels, which is pruned by the actions' names alone. It is for one thread at a time.
/// </summary>
internal sealed class Synchronisation(
    OperationalSemantics semantics,
    Network network,
    SequentialComponent[] components,
    int? sumBound
)
{
    private const int BytesPerEntry = 150;

    private readonly Dictionary<Link, SynchronisationGroup> _meetings = [];
    private readonly Dictionary<Term, int> _numbers = new() { [semantics.Signature.Label([])] = 0 };
    private readonly List<List<Symbol[]>> _vocabularies = network.Components.ConvertAll(process =>
        ActionAlphabet.Of(process, semantics.Merger)
    );

    public SynchronisationGroup Nobody { get; } =
        new(null, null)
        {
            Unfinished = [new Unfinished(new Choice(null, -1, null, new Names(mayPass: false, mayGrow: true)), [])],
            Partners = [.. Enumerable.Range(0, components.Length)],
        };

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

    public SynchronisationGroup Join(SynchronisationGroup meeting, Offer offer)
    {
        if (!_meetings.TryGetValue(new Link(meeting.Number, offer), out var joined))
        {
            List<NetworkStep> outcomes = [];
            List<Unfinished> unfinished = [];
            SortedSet<int> partners = [];
            foreach (var (earlier, steps) in meeting.Unfinished)
            {
                for (int step = 0; step < offer.Keys.Length; step++)
                {
                    if (Extend(earlier, offer, step) is { } choice)
                    {
                        int[] all = [.. steps, step];
                        outcomes.AddRange(
                            choice.Results.Select(result => result with { Steps = Merged(result.Steps, all) })
                        );
                        unfinished.AddRange(choice.Partners.Length > 0 ? [new Unfinished(choice, all)] : []);
                        partners.UnionWith(choice.Partners);
                    }
                }
            }

            semantics.Signature.Rewriter.Budget.Reserve((1L + outcomes.Count + unfinished.Count) * BytesPerEntry);
            _meetings[new Link(meeting.Number, offer)] = joined = new SynchronisationGroup(meeting, offer)
            {
                Number = _meetings.Count + 1,
                Outcomes = [.. outcomes],
                Unfinished = unfinished,
                Partners = [.. partners],
            };
        }

        return joined;
    }

    /// <summary>Reports each closed step that comes of some components' steps, while its variables are bound.</summary>
    public void ForEachResult(Dictionary<int, ProcessStep> chosen, Action<Term> found)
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
                semantics.ForEachInstance(
                    step,
                    () => Visit() && ++count < sumBound,
                    Enumerator.FullEffort,
                    takesAny: true
                );
            }
        }
    }

    /// <summary>The targets that a result has for its open steps, and the indices of the other steps.</summary>
    private static int[] Merged(int[] targets, int[] indices)
    {
        int[] merged = [.. indices];
        for (int party = 0; party < merged.Length; party++)
        {
            merged[party] = targets[party] < 0 ? targets[party] : indices[party];
        }

        return merged;
    }

    private Choice? Extend(Choice earlier, Offer offer, int index)
    {
        var (step, component, link) = (
            offer.Steps[index],
            offer.Component,
            new Link(offer.Component, offer.Keys[index])
        );
        if (earlier.Next.TryGetValue(link, out var known))
        {
            return known;
        }

        if (NamesAfter(earlier, component, Array.ConvertAll(step.Actions, action => action.Head)) is not { } names)
        {
            return null;
        }

        Choice choice = new(earlier, component, step, names);
        if (names.MayPass)
        {
            var chosen = choice.Parties();
            ForEachResult(chosen, label =>
                choice.Results.Add(
                    new NetworkStep(
                        NumberOf(label),
                        [
                            .. chosen.Select(party =>
                                party.Value.IsOpen ? ~components[party.Key].NumberOf(party.Value.Target()) : 0
                            ),
                        ]
                    )
                )
            );
        }

        if (!names.Partners.TryGetValue(component, out int[]? partners))
        {
            bool MayJoin(int later) => _vocabularies[later].Exists(own => NamesAfter(choice, later, own) is not null);
            names.Partners[component] = partners = names.MayGrow
                ? [.. Enumerable.Range(component + 1, components.Length - component - 1).Where(MayJoin)]
                : [];
        }

        choice.Partners = partners;
        semantics.Signature.Rewriter.Budget.Reserve((1L + choice.Results.Count) * BytesPerEntry);
        return earlier.Next[link] = choice;
    }

    /// <summary>What comes of a choice's names with those of one more component; null if nothing ever can.</summary>
    private Names? NamesAfter(Choice earlier, int component, Symbol[] own)
    {
        Link link = new(
            network.Zones[component],
            own is [var only] ? only : string.Join(' ', own.Select(name => name.Number))
        );
        if (!earlier.Names.Next.TryGetValue(link, out var names))
        {
            var all = earlier
                .Parties()
                .ToDictionary(
                    party => party.Key,
                    party => Array.ConvertAll(party.Value.Actions, action => action.Head)
                );
            all[component] = own;
            earlier.Names.Next[link] = names = network.MayPass(all, isPartial: true)
                ? new Names(network.MayPass(all, isPartial: false), all.Count < semantics.Merger.MostParties)
                : null;
        }

        return names;
    }

    /// <summary>A step for each of some components.</summary>
    internal sealed class Choice(Choice? earlier, int component, ProcessStep? step, Names names)
    {
        public Names Names => names;

        /// <summary>What comes of it. Only the targets of the open steps are filled in.</summary>
        public List<NetworkStep> Results { get; } = [];

        public int[] Partners { get; set; } = [];

        public Dictionary<Link, Choice> Next => field ??= [];

        public Dictionary<int, ProcessStep> Parties()
        {
            var parties = earlier?.Parties() ?? [];
            if (step is not null)
            {
                parties[component] = step;
            }

            return parties;
        }
    }

    /// <summary>A choice, and the index of each party's step.</summary>
    internal sealed record Unfinished(Choice Choice, int[] Steps);

    /// <summary>What the names of a choice's actions allow: a step as they are, or one with more parties.</summary>
    internal sealed class Names(bool mayPass, bool mayGrow)
    {
        public bool MayPass => mayPass;

        public bool MayGrow => mayGrow;

        public Dictionary<Link, Names?> Next { get; } = [];

        /// <summary>By the last party, the later components that may join in.</summary>
        public Dictionary<int, int[]> Partners { get; } = [];
    }

    /// <summary>What leads from one entry of a tree to the next.</summary>
    internal sealed record Link(int Number, object Key);
}
