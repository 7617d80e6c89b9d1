using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>A step of the whole network.</summary>
/// <param name="Label">The number of its label.</param>
/// <param name="Moves">
/// For each participant, the index of its step or, for an open step, the complement of its target's number.
/// </param>
internal sealed record NetworkStep(int Label, int[] Moves);

/// <summary>
/// Some components, in rising order, with an offer each: the steps that they take all together, and whether later
/// ones may join in.
/// </summary>
internal sealed class SynchronisationGroup(SynchronisationGroup? earlier, Offer? offer)
{
    /// <summary>The group without its last participant.</summary>
    public SynchronisationGroup? Earlier => earlier;

    /// <summary>The offer of the last participant.</summary>
    public Offer? Offer => offer;

    public int Number { get; init; }

    public NetworkStep[] Steps { get; init; } = [];

    /// <summary>The choices of a step for each participant that later components may complete.</summary>
    public List<Synchronisation.PartialStep> PartialSteps { get; init; } = [];

    /// <summary>The later components that may join in, in rising order.</summary>
    public int[] Partners { get; init; } = [];
}

/// <summary>
/// Remembers what comes of the components' offers, so that a search only looks steps up. It keeps three trees, which
/// all grow by one participant at a level, and each of which is shared more widely than the one before:
/// <see cref="SynchronisationGroup"/>s by offers, <see cref="Choice"/>s by the labels of single steps, and
/// <see cref="NameNode"/>s by the actions' names alone. The last prunes the other two, so the combinations that the
/// network's filters would remove are never formed. It is for one thread at a time.
/// </summary>
internal sealed class Synchronisation(
    OperationalSemantics semantics,
    Network network,
    SequentialComponent[] components,
    int? sumBound
)
{
    /// <summary>An estimate of the memory that an entry of a tree takes, for the budget.</summary>
    private const int BytesPerEntry = 150;

    private readonly Dictionary<Link, SynchronisationGroup> _groups = [];
    private readonly Dictionary<DataTerm, int> _labelNumbers = new() { [semantics.Signature.Label([])] = 0 };
    private readonly List<List<Symbol[]>> _alphabets = network.Components.ConvertAll(process =>
        ActionAlphabet.Of(process, semantics.Composition)
    );

    /// <summary>The root of the tree of groups, which any component may join.</summary>
    public SynchronisationGroup EmptyGroup { get; } =
        new(earlier: null, offer: null)
        {
            PartialSteps = [new PartialStep(Choice.Root(), [])],
            Partners = [.. Enumerable.Range(0, components.Length)],
        };

    /// <summary>The labels by number; <c>tau</c> is 0.</summary>
    public List<DataTerm> Labels { get; } = [semantics.Signature.Label([])];

    /// <summary>Whether an endless sum was cut off at the bound that the user gave.</summary>
    public bool IsCutShort { get; private set; }

    public int NumberOf(DataTerm label)
    {
        if (_labelNumbers.TryAdd(label, Labels.Count))
        {
            Labels.Add(label);
        }

        return _labelNumbers[label];
    }

    /// <summary>A group with one more participant, which makes an offer.</summary>
    public SynchronisationGroup Join(SynchronisationGroup group, Offer offer)
    {
        Link link = new(group.Number, offer);
        if (!_groups.TryGetValue(link, out var joined))
        {
            joined = NewGroup(group, offer);
            _groups[link] = joined;
        }

        return joined;
    }

    /// <summary>
    /// A choice's result as a step of a group: its closed steps get their indices in the group's offers.
    /// </summary>
    private static NetworkStep WithIndices(NetworkStep result, int[] indices)
    {
        int[] moves = new int[indices.Length];
        for (int i = 0; i < moves.Length; i++)
        {
            moves[i] = result.Moves[i] < 0 ? result.Moves[i] : indices[i];
        }

        return new NetworkStep(result.Label, moves);
    }

    private SynchronisationGroup NewGroup(SynchronisationGroup earlier, Offer offer)
    {
        List<NetworkStep> steps = [];
        List<PartialStep> partialSteps = [];
        SortedSet<int> partners = [];
        foreach (var partial in earlier.PartialSteps)
        {
            for (int index = 0; index < offer.Keys.Length; index++)
            {
                if (Extend(partial.Choice, offer, index) is not { } choice)
                {
                    continue;
                }

                int[] indices = [.. partial.Indices, index];
                foreach (var result in choice.Results)
                {
                    steps.Add(WithIndices(result, indices));
                }

                if (choice.Partners.Length > 0)
                {
                    partialSteps.Add(new PartialStep(choice, indices));
                    partners.UnionWith(choice.Partners);
                }
            }
        }

        semantics.Signature.Rewriter.Budget.Reserve((1L + steps.Count + partialSteps.Count) * BytesPerEntry);
        return new SynchronisationGroup(earlier, offer)
        {
            Number = _groups.Count + 1,
            Steps = [.. steps],
            PartialSteps = partialSteps,
            Partners = [.. partners],
        };
    }

    /// <summary>A choice with one more step, from an offer; null if nothing can come of their names.</summary>
    private Choice? Extend(Choice earlier, Offer offer, int index)
    {
        Link link = new(offer.Component, offer.Keys[index]);
        if (earlier.Next.TryGetValue(link, out var known))
        {
            return known;
        }

        var step = offer.Steps[index];
        if (NamesAfter(earlier, offer.Component, step.ActionNames()) is not { } names)
        {
            return null;
        }

        Choice choice = new(earlier, offer.Component, step, names);
        if (names.MayPass)
        {
            FindResults(choice);
        }

        choice.Partners = PartnersOf(choice, offer.Component);
        semantics.Signature.Rewriter.Budget.Reserve((1L + choice.Results.Count) * BytesPerEntry);
        earlier.Next[link] = choice;
        return choice;
    }

    /// <summary>Adds to a choice each closed step that the network makes of it.</summary>
    private void FindResults(Choice choice)
    {
        var chosen = choice.StepsByComponent();
        foreach (var step in network.Combine(chosen))
        {
            bool AddInstance()
            {
                choice.Results.Add(ResultUnderBindings(step, chosen));
                return true;
            }

            if (semantics.ForEachInstance(step, AddInstance, Enumerator.FullEffort) is not { } endless)
            {
                continue;
            }

            if (sumBound is null)
            {
                throw Enumerator.Unbounded(endless);
            }

            int count = 0;
            bool AddUpToBound()
            {
                AddInstance();
                count++;
                return count < sumBound;
            }

            IsCutShort = true;
            semantics.ForEachInstance(step, AddUpToBound, Enumerator.FullEffort, takesAny: true);
        }
    }

    /// <summary>The target of an open step depends on the bindings, so it is worked out while they hold.</summary>
    private NetworkStep ResultUnderBindings(ProcessStep combined, Dictionary<int, ProcessStep> chosen)
    {
        int label = NumberOf(semantics.LabelOf(combined));
        List<int> moves = new(chosen.Count);
        foreach (var (component, step) in chosen)
        {
            moves.Add(step.IsOpen ? ~components[component].NumberOf(step.Target()) : 0);
        }

        return new NetworkStep(label, [.. moves]);
    }

    /// <summary>The components after a choice's last one that have an action which may join it.</summary>
    private int[] PartnersOf(Choice choice, int lastComponent)
    {
        if (!choice.Names.Partners.TryGetValue(lastComponent, out int[]? partners))
        {
            bool MayJoin(int later) => _alphabets[later].Exists(names => NamesAfter(choice, later, names) is not null);
            var laterComponents = Enumerable.Range(lastComponent + 1, components.Length - lastComponent - 1);
            partners = choice.Names.MayGrow ? [.. laterComponents.Where(MayJoin)] : [];
            choice.Names.Partners[lastComponent] = partners;
        }

        return partners;
    }

    /// <summary>What comes of a choice's names with those of one more component; null if nothing ever can.</summary>
    private NameNode? NamesAfter(Choice earlier, int component, Symbol[] names)
    {
        object key = names is [var only] ? only : string.Join(' ', names.Select(name => name.Number));
        Link link = new(network.Zones[component], key);
        if (earlier.Names.Next.TryGetValue(link, out var node))
        {
            return node;
        }

        var namesByComponent = earlier
            .StepsByComponent()
            .ToDictionary(pair => pair.Key, pair => pair.Value.ActionNames());
        namesByComponent[component] = names;
        if (network.MayPass(namesByComponent, isPartial: true))
        {
            bool mayPass = network.MayPass(namesByComponent, isPartial: false);
            bool mayGrow = namesByComponent.Count < semantics.Composition.MostParticipants;
            node = new NameNode(mayPass, mayGrow);
        }

        earlier.Names.Next[link] = node;
        return node;
    }

    /// <summary>A step for each of some components.</summary>
    internal sealed class Choice(Choice? earlier, int component, ProcessStep? step, NameNode names)
    {
        public NameNode Names => names;

        /// <summary>What comes of it. Only the targets of the open steps are filled in.</summary>
        public List<NetworkStep> Results { get; } = [];

        /// <summary>The later components that may join in.</summary>
        public int[] Partners { get; set; } = [];

        public Dictionary<Link, Choice> Next => field ??= [];

        /// <summary>The choice of no step.</summary>
        public static Choice Root() =>
            new(earlier: null, component: -1, step: null, new NameNode(mayPass: false, mayGrow: true));

        /// <summary>Its steps, in the rising order of their components.</summary>
        public Dictionary<int, ProcessStep> StepsByComponent()
        {
            var steps = earlier?.StepsByComponent() ?? [];
            if (step is not null)
            {
                steps[component] = step;
            }

            return steps;
        }
    }

    /// <summary>A choice, and the index of each participant's step in its offer.</summary>
    internal sealed record PartialStep(Choice Choice, int[] Indices);

    /// <summary>
    /// What the names of a choice's actions allow: a step as they are, or one with more participants.
    /// </summary>
    internal sealed class NameNode(bool mayPass, bool mayGrow)
    {
        public bool MayPass => mayPass;

        public bool MayGrow => mayGrow;

        public Dictionary<Link, NameNode?> Next { get; } = [];

        /// <summary>By the last participant, the later components that may join in.</summary>
        public Dictionary<int, int[]> Partners { get; } = [];
    }

    /// <summary>What leads from one entry of a tree to the next.</summary>
    internal sealed record Link(int Number, object Key);
}
