namespace GeneratedRuntime;

/// <summary>The plant's ends of the channels, as one more process that is always waiting.</summary>
internal sealed class PlantProcess(Scheduler scheduler) : Process(scheduler, "-")
{
    private readonly List<Func<IEnumerable<(Alternative Option, Action Then)>>> _ports = [];
    private List<(Alternative Option, Action Then)> _offered = [];

    public override IReadOnlyList<Alternative> Options =>
        (_offered = [.. _ports.SelectMany(port => port())]).ConvertAll(own => own.Option);

    public void Sends<T>(Channel<T> channel, Func<IEnumerable<T>> offers, Action<T> sent) =>
        _ports.Add(() => offers().Select(message => (channel.Send(message), (Action)(() => sent(message)))));

    public void Receives<T>(Channel<T> channel, Predicate<T> accepts, Action<T> received) =>
        _ports.Add(() => [(channel.Receive(accepts), () => received(channel.Received))]);

    public override async Task RunAsync()
    {
        while (true)
        {
            int chosen = await Choose().AtEnd();
            _offered[chosen].Then();
        }
    }
}
