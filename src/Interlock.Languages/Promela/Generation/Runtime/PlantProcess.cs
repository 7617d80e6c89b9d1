namespace GeneratedRuntime;

/// <summary>The plant's ends of the channels, as one more process that is always waiting.</summary>
internal sealed class PlantProcess(Scheduler scheduler) : Process(scheduler, "-")
{
    private readonly List<Func<IEnumerable<Offer>>> _ports = [];

    /// <summary>What the plant offered when it was last asked. The scheduler's choice is an index in this.</summary>
    private List<Offer> _offers = [];

    /// <summary>Asks the plant anew each time, as it may have changed.</summary>
    public override IReadOnlyList<Alternative> Options
    {
        get
        {
            _offers = [.. _ports.SelectMany(port => port())];
            return _offers.ConvertAll(offer => offer.Alternative);
        }
    }

    public void Sends<T>(Channel<T> channel, Func<IEnumerable<T>> offers, Action<T> sent) =>
        _ports.Add(() => offers().Select(message => new Offer(channel.Send(message), () => sent(message))));

    public void Receives<T>(Channel<T> channel, Predicate<T> accepts, Action<T> received) =>
        _ports.Add(() => [new Offer(channel.Receive(accepts), () => received(channel.Received))]);

    public override async Task RunAsync()
    {
        while (true)
        {
            int chosen = await Choose().AtEnd();
            _offers[chosen].NotifyPlant();
        }
    }

    private sealed record Offer(Alternative Alternative, Action NotifyPlant);
}
