using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>Channels, by their numbers: first the global ones, and then those of each process. Messages pass through a row of fields.</summary>
internal sealed partial class Machine
{
    private readonly Channel[] _globalChannels = [.. space.Code.Program.Globals.Channels];
    private readonly TraceAssertion? _monitor = space.Monitor;
    private readonly int[] _fields = new int[space.Code.MostFields];
    private readonly int[] _offered = new int[space.Code.MostFields];
    private (int Field, int Value)[] _wanted = new (int, int)[space.Code.MostFields];
    private (int Pid, int Location, int Fields) _sender;

    public int OfferedChannel { get; private set; }

    public int Field(int index) => _fields[index];

    public void SetField(int index, int value) => _fields[index] = value;

    /// <summary>Sets one of the conditions on a message. A poll may name more fields than any channel has.</summary>
    public void Want(int order, int field, int value)
    {
        if (order == _wanted.Length)
        {
            Array.Resize(ref _wanted, 2 * order);
        }

        _wanted[order] = (field, value);
    }

    public int ChannelsBefore(ref byte state, int pid)
    {
        int count = _globalChannels.Length;
        for (int earlier = 0; earlier < pid; earlier++)
        {
            count += Whereabouts(ref state, earlier).Owner.Memory.Channels.Count;
        }

        return count;
    }

    public int Length(ref byte state, int number) =>
        Open(ref state, number, 0, out int at) is { } channel ? Count(ref state, channel, at) : 0;

    public bool IsFull(ref byte state, int number) =>
        Open(ref state, number, 0, out int at) is { Capacity: > 0 } channel
        && Count(ref state, channel, at) == channel.Capacity;

    public bool IsRendezvous(ref byte state, int number, int fields) =>
        Open(ref state, number, fields, out _) is { Capacity: 0 };

    /// <summary>Whether a send can go into the buffer. A rendezvous channel comes here only from a d_step, which is a fault.</summary>
    public bool HasRoom(ref byte state, int number, int fields) =>
        Open(ref state, number, fields, out int at) is { } channel
        && (channel.Capacity > 0 ? Count(ref state, channel, at) < channel.Capacity : Fail() != 0);

    /// <summary>
    /// The position of the message that a receive takes, or -1. Asking for a field that the message lacks is a fault,
    /// and so is taking it with the wrong number of fields; a poll gives 0 as that number.
    /// </summary>
    public int Find(ref byte state, int number, int fields, int wanted, bool isRandom)
    {
        var channel = Open(ref state, number, 0, out int at);
        int count = channel is null ? 0 : Count(ref state, channel, at);
        for (int position = 0; position < count && (isRandom || position == 0); position++)
        {
            ref byte message = ref Message(ref state, channel!, at, position);
            int met = 0;
            while (met < wanted && _wanted[met].Value == FieldOf(ref message, channel!, _wanted[met].Field))
            {
                met++;
            }

            // The conditions are in the order of the fields, so those on missing fields come last.
            if (met == wanted || _wanted[met].Field >= channel!.Fields.Length)
            {
                bool isOverlong = wanted > 0 && _wanted[wanted - 1].Field >= channel!.Fields.Length;
                if (isOverlong || (fields != 0 && fields != channel!.Fields.Length))
                {
                    Fail();
                }

                return position;
            }
        }

        return -1;
    }

    public void Send(ref byte state, int number, int fields, bool isSorted)
    {
        var channel = Open(ref state, number, 0, out int at)!;
        int count = Count(ref state, channel, at),
            position = isSorted ? 0 : count;
        Fit(channel, fields, _fields);
        while (position < count && !IsAfterFields(ref Message(ref state, channel, at, position), channel))
        {
            position++;
        }

        ref byte message = ref Message(ref state, channel, at, position);
        if (position < count)
        {
            Messages(ref message, channel, count - position)
                .CopyTo(Messages(ref Unsafe.Add(ref message, channel.MessageBytes), channel, count - position));
        }

        for (int i = 0; i < channel.Fields.Length; i++)
        {
            channel.Fields[i].Store(ref Unsafe.Add(ref message, channel.FieldOffsets[i]), _fields[i]);
        }

        channel.Length.Store(ref Unsafe.Add(ref state, at), count + 1);
        Report(ref state, number, isSend: true, channel.Fields.Length);
    }

    public void Receive(ref byte state, int number, int position, int fields, bool keeps)
    {
        var channel = Open(ref state, number, 0, out int at)!;
        ref byte message = ref Message(ref state, channel, at, position);
        for (int i = 0; i < Math.Max(fields, channel.Fields.Length); i++)
        {
            _fields[i] = FieldOf(ref message, channel, i);
        }

        if (!keeps)
        {
            int last = Count(ref state, channel, at) - 1;
            Messages(ref Unsafe.Add(ref message, channel.MessageBytes), channel, last - position)
                .CopyTo(Messages(ref message, channel, last - position));
            Messages(ref Message(ref state, channel, at, last), channel, 1).Clear();
            channel.Length.Store(ref Unsafe.Add(ref state, at), last);
        }

        Report(ref state, number, isSend: false, channel.Fields.Length);
    }

    /// <summary>Offers the fields to every other process, and tells whether one took them.</summary>
    public bool Offer(ref byte state, int number, int fields, int sender, int target)
    {
        var channel = Open(ref state, number, 0, out _)!;
        Fit(channel, fields, _offered);
        var (before, movers) = (_turns, _movers);
        (OfferedChannel, _sender, _movers) = (
            number,
            (sender, target, channel.Fields.Length),
            _isFair ? MoversWith(sender) : _movers
        );
        for (int pid = 0; pid < state; pid++)
        {
            int location = LocationAt(ref state, _frames[pid]);
            if (_code.MayAnswer[location] && pid != sender)
            {
                _code.Answers(location)(this, ref state, _frames[pid], pid, location);
            }
        }

        _movers = movers;
        return _turns != before;
    }

    public bool OfferMatches(int wanted)
    {
        // A field that the message lacks matches, so that the handshake takes place and reports it.
        int met = 0;
        while (
            met < wanted && (_wanted[met].Field >= _sender.Fields || _wanted[met].Value == _offered[_wanted[met].Field])
        )
        {
            met++;
        }

        return met == wanted;
    }

    /// <summary>Starts a successor in which the sender has moved on, with its message in the fields.</summary>
    public ref byte ForkHandshake(ref byte state, int fields)
    {
        ref byte draft = ref Fork(ref state);
        if (fields != _sender.Fields)
        {
            Fail();
        }

        MoveTo(ref draft, _frames[_sender.Pid], _sender.Location);
        for (int i = 0; i < Math.Max(fields, _sender.Fields); i++)
        {
            _fields[i] = i < _sender.Fields ? _offered[i] : 0;
        }

        Report(ref draft, OfferedChannel, isSend: true, _sender.Fields);
        Report(ref draft, OfferedChannel, isSend: false, _sender.Fields);
        return ref draft;
    }

    /// <summary>A channel and its offset. It is a fault if there is none, or if it has not the given number of fields, unless that is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Channel? Open(ref byte state, int number, int fields, out int at)
    {
        at = 0;
        var channel =
            (uint)(number - 1) < (uint)_globalChannels.Length
                ? _globalChannels[number - 1]
                : OpenLocal(ref state, number, out at);
        at += channel?.Offset ?? 0;
        if (channel is null || (fields != 0 && fields != channel.Fields.Length))
        {
            Fail();
        }

        return channel;
    }

    private static int Count(ref byte state, Channel channel, int at) =>
        channel.Capacity == 0 ? 0 : channel.Length.Load(ref Unsafe.Add(ref state, at));

    private static ref byte Message(ref byte state, Channel channel, int at, int position) =>
        ref Unsafe.Add(ref state, at + channel.Length.Bytes + (position * channel.MessageBytes));

    private static Span<byte> Messages(ref byte first, Channel channel, int count) =>
        MemoryMarshal.CreateSpan(ref first, count * channel.MessageBytes);

    private static int FieldOf(ref byte message, Channel channel, int field) =>
        field < channel.Fields.Length
            ? channel.Fields[field].Load(ref Unsafe.Add(ref message, channel.FieldOffsets[field]))
            : 0;

    private Channel? OpenLocal(ref byte state, int number, out int frame)
    {
        for (int pid = 0, index = number - 1 - _globalChannels.Length; pid < state && index >= 0; pid++)
        {
            var channels = Whereabouts(ref state, pid).Owner.Memory.Channels;
            if (index < channels.Count)
            {
                frame = _frames[pid];
                return channels[index];
            }

            index -= channels.Count;
        }

        frame = 0;
        return null;
    }

    private void Fit(Channel channel, int fields, int[] into)
    {
        for (int i = 0; i < channel.Fields.Length; i++)
        {
            into[i] = i < fields ? channel.Fields[i].Wrap(_fields[i]) : 0;
        }
    }

    private bool IsAfterFields(ref byte message, Channel channel)
    {
        int field = 0;
        while (field < channel.Fields.Length - 1 && FieldOf(ref message, channel, field) == _fields[field])
        {
            field++;
        }

        return FieldOf(ref message, channel, field) > _fields[field];
    }

    private void Report(ref byte state, int number, bool isSend, int fields)
    {
        if (
            _log is not null
            && number <= _globalChannels.Length
            && _globalChannels[number - 1].ActionOf(_fields, isSend) is { } action
        )
        {
            _actions = _log.Then(_actions, action);
        }

        if (_monitor is not null)
        {
            MoveTo(
                ref state,
                space.Layout.ObserverFrame,
                _monitor.After(ObserverAt(ref state), number, isSend, _fields.AsSpan(0, fields))?.Number ?? 0
            );
        }
    }
}
