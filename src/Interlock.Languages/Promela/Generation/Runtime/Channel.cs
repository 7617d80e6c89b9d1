using System.Globalization;
using System.Runtime.CompilerServices;

namespace GeneratedRuntime;

/// <summary>A queue of messages or, with a capacity of 0, a rendezvous between a sender and a receiver.</summary>
internal sealed class Channel<T>(Scheduler scheduler, string name, int capacity)
{
    private readonly List<T> _messages = [];

    public int Count => _messages.Count;

    public bool IsFull => capacity > 0 && Count == capacity;

    /// <summary>The message of the latest receive.</summary>
    public T Received { get; private set; } = default!;

    private string Name => name;

    private bool IsRendezvous => capacity == 0;

    /// <summary>A sorted send puts the message before the first that is greater.</summary>
    public Alternative Send(T message, bool sorted = false) => new Sending(scheduler, this, message, sorted);

    /// <summary>
    /// Takes the oldest message if it fits or, with <paramref name="anywhere"/>, the oldest that fits. With
    /// <paramref name="keep"/>, it stays in the channel.
    /// </summary>
    public Alternative Receive(Predicate<T>? fits = null, bool anywhere = false, bool keep = false) =>
        new Receiving(scheduler, this, fits, anywhere, keep);

    /// <summary>A poll: whether there is a message that such a receive would take.</summary>
    public bool Holds(Predicate<T>? fits = null, bool anywhere = false) => Find(fits, anywhere) >= 0;

    /// <summary>A message as the log has it. A channel in it is <c>_</c>.</summary>
    private static string Format(object? message) =>
        message switch
        {
            ITuple fields => string.Join(
                ',',
                Enumerable.Range(0, fields.Length).Select(index => Format(fields[index]))
            ),
            bool flag => flag ? "1" : "0",
            IFormattable value => value.ToString(null, CultureInfo.InvariantCulture),
            _ => "_",
        };

    private int Find(Predicate<T>? fits, bool anywhere) =>
        _messages.FindIndex(0, anywhere ? Count : Math.Min(Count, 1), fits ?? (_ => true));

    private void Record(Process actor, char direction, T message) =>
        scheduler.Record(actor, () => $"{name}{direction}{Format(message)}");

    private sealed class Sending(Scheduler scheduler, Channel<T> channel, T message, bool sorted)
        : Alternative(scheduler)
    {
        public override bool IsPossible => !channel.IsRendezvous && !channel.IsFull;

        public override bool NeedsReceiver => channel.IsRendezvous;

        public override string Description => $"to send {Format(message)} on {channel.Name}";

        public override bool IsAcceptedBy(Alternative receive) =>
            receive is Receiving other && other.Takes(channel, message);

        public override void Perform(Process actor, Process? receiver)
        {
            channel.Record(actor, '!', message);
            if (receiver is not null)
            {
                channel.Received = message;
                channel.Record(receiver, '?', message);
                return;
            }

            int firstGreater = sorted
                ? channel._messages.FindIndex(other => Comparer<T>.Default.Compare(other, message) > 0)
                : -1;
            channel._messages.Insert(firstGreater < 0 ? channel.Count : firstGreater, message);
        }
    }

    private sealed class Receiving(
        Scheduler scheduler,
        Channel<T> channel,
        Predicate<T>? fits,
        bool anywhere,
        bool keep
    ) : Alternative(scheduler), IReceive
    {
        public override bool IsPossible => channel.Holds(fits, anywhere);

        public override string Description => $"to receive on {channel.Name}";

        public bool Takes(Channel<T> source, T message) => source == channel && fits?.Invoke(message) != false;

        public override void Perform(Process actor, Process? receiver)
        {
            int position = channel.Find(fits, anywhere);
            channel.Received = channel._messages[position];
            channel.Record(actor, '?', channel.Received);
            if (!keep)
            {
                channel._messages.RemoveAt(position);
            }
        }
    }
}

/// <summary>Marks the alternatives that can answer a rendezvous.</summary>
internal interface IReceive;
