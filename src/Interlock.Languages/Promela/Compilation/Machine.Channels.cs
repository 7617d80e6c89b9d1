using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Buffered channels. Channels are numbered from 1: first the global ones, and then those of each process. A routine
/// passes a message through the machine's fields, and a receive's pattern through its conditions.
/// </summary>
internal sealed partial class Machine
{
    /// <summary>In place of a number of fields, it says that the channel may have any.</summary>
    public const int AnyFieldCount = 0;

    private readonly Channel[] _globalChannels = [.. space.Code.Program.Globals.Channels];
    private readonly TraceAssertion? _monitor = space.Monitor;

    /// <summary>The message that is being sent or received, or the arguments of a <c>run</c>.</summary>
    private readonly int[] _fields = new int[space.Code.MostFields];

    /// <summary>The values that a pattern asks for, in the order of their fields.</summary>
    private (int Field, int Value)[] _conditions = new (int, int)[space.Code.MostFields];

    public int GetField(int index) => _fields[index];

    public void SetField(int index, int value) => _fields[index] = value;

    /// <summary>Sets the conditions one by one, from index 0 up.</summary>
    public void SetCondition(int index, int field, int value)
    {
        // A poll may name more fields than any channel has.
        if (index == _conditions.Length)
        {
            Array.Resize(ref _conditions, 2 * index);
        }

        _conditions[index] = (field, value);
    }

    /// <summary>The number of global channels, plus that of the channels of the processes below a pid.</summary>
    public int CountChannelsBefore(ref byte state, int pid)
    {
        int count = _globalChannels.Length;
        for (int earlier = 0; earlier < pid; earlier++)
        {
            count += LocationOf(ref state, earlier).Owner.Memory.Channels.Count;
        }

        return count;
    }

    public int Length(ref byte state, int number)
    {
        var channel = OpenChannel(ref state, number, AnyFieldCount, out int offset);
        return channel is null ? 0 : CountMessages(ref state, channel, offset);
    }

    public bool IsFull(ref byte state, int number)
    {
        var channel = OpenChannel(ref state, number, AnyFieldCount, out int offset);
        return channel is { Capacity: > 0 } && CountMessages(ref state, channel, offset) == channel.Capacity;
    }

    /// <summary>Whether a send can go into the buffer.</summary>
    public bool HasRoom(ref byte state, int number, int fieldCount)
    {
        var channel = OpenChannel(ref state, number, fieldCount, out int offset);
        if (channel is null)
        {
            return false;
        }

        // A rendezvous channel comes here only from a d_step, which may not send on one.
        if (channel.Capacity == 0)
        {
            Fail();
            return false;
        }

        return CountMessages(ref state, channel, offset) < channel.Capacity;
    }

    /// <summary>
    /// The position of the message that a receive takes, or -1. Once a message is found, it is a fault if a condition
    /// is on a field that it lacks, or if it has not the given number of fields.
    /// </summary>
    public int FindMessage(ref byte state, int number, int fieldCount, int conditionCount, bool isRandom)
    {
        var channel = OpenChannel(ref state, number, AnyFieldCount, out int offset);
        if (channel is null)
        {
            return -1;
        }

        int count = CountMessages(ref state, channel, offset);
        for (int position = 0; position < count && (isRandom || position == 0); position++)
        {
            if (MeetsConditions(ref MessageAt(ref state, channel, offset, position), channel, conditionCount))
            {
                int lastFieldAsked = conditionCount > 0 ? _conditions[conditionCount - 1].Field : -1;
                if (lastFieldAsked >= channel.Fields.Length || !HasFieldCount(channel, fieldCount))
                {
                    Fail();
                }

                return position;
            }
        }

        return -1;
    }

    /// <summary>Puts the fields into a channel that has room.</summary>
    public void Send(ref byte state, int number, int fieldCount, bool isSorted)
    {
        var channel = OpenChannel(ref state, number, AnyFieldCount, out int offset)!;
        int count = CountMessages(ref state, channel, offset);
        FitFieldsTo(channel, fieldCount, _fields);

        // A sorted send goes before the first message that is greater.
        int position = isSorted ? 0 : count;
        while (position < count && !IsGreaterThanFields(ref MessageAt(ref state, channel, offset, position), channel))
        {
            position++;
        }

        ref byte message = ref MessageAt(ref state, channel, offset, position);
        if (position < count)
        {
            ref byte nextMessage = ref Unsafe.Add(ref message, channel.MessageBytes);
            int later = count - position;
            BytesOfMessages(ref message, channel, later).CopyTo(BytesOfMessages(ref nextMessage, channel, later));
        }

        for (int i = 0; i < channel.Fields.Length; i++)
        {
            channel.Fields[i].Store(ref Unsafe.Add(ref message, channel.FieldOffsets[i]), _fields[i]);
        }

        channel.Length.Store(ref Unsafe.Add(ref state, offset), count + 1);
        ReportTransfer(ref state, number, isSend: true, channel.Fields.Length);
    }

    /// <summary>Reads the message at a position into the fields, and removes it unless it is to be kept.</summary>
    public void Receive(ref byte state, int number, int position, int fieldCount, bool keeps)
    {
        var channel = OpenChannel(ref state, number, AnyFieldCount, out int offset)!;
        ref byte message = ref MessageAt(ref state, channel, offset, position);
        for (int i = 0; i < Math.Max(fieldCount, channel.Fields.Length); i++)
        {
            _fields[i] = FieldOf(ref message, channel, i);
        }

        if (!keeps)
        {
            int last = CountMessages(ref state, channel, offset) - 1;
            ref byte nextMessage = ref Unsafe.Add(ref message, channel.MessageBytes);
            int later = last - position;
            BytesOfMessages(ref nextMessage, channel, later).CopyTo(BytesOfMessages(ref message, channel, later));

            // Unused slots are all zeros, so that equal states have equal bytes.
            BytesOfMessages(ref MessageAt(ref state, channel, offset, last), channel, 1).Clear();
            channel.Length.Store(ref Unsafe.Add(ref state, offset), last);
        }

        ReportTransfer(ref state, number, isSend: false, channel.Fields.Length);
    }

    /// <summary>
    /// The channel with a number, and its offset in the state. It is a fault if there is none, or if it has not the
    /// given number of fields.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Channel? OpenChannel(ref byte state, int number, int fieldCount, out int offset)
    {
        // The global memory starts the state, so its frame is 0.
        offset = 0;
        bool isGlobal = (uint)(number - 1) < (uint)_globalChannels.Length;
        var channel = isGlobal ? _globalChannels[number - 1] : FindLocalChannel(ref state, number, frame: out offset);
        offset += channel?.Offset ?? 0;
        if (channel is null || !HasFieldCount(channel, fieldCount))
        {
            Fail();
        }

        return channel;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasFieldCount(Channel channel, int fieldCount) =>
        fieldCount == AnyFieldCount || fieldCount == channel.Fields.Length;

    private static int CountMessages(ref byte state, Channel channel, int offset) =>
        channel.Capacity == 0 ? 0 : channel.Length.Load(ref Unsafe.Add(ref state, offset));

    private static ref byte MessageAt(ref byte state, Channel channel, int offset, int position) =>
        ref Unsafe.Add(ref state, offset + channel.Length.Bytes + (position * channel.MessageBytes));

    private static Span<byte> BytesOfMessages(ref byte first, Channel channel, int count) =>
        MemoryMarshal.CreateSpan(ref first, count * channel.MessageBytes);

    /// <summary>A field that the message lacks is 0.</summary>
    private static int FieldOf(ref byte message, Channel channel, int field) =>
        field < channel.Fields.Length
            ? channel.Fields[field].Load(ref Unsafe.Add(ref message, channel.FieldOffsets[field]))
            : 0;

    /// <summary>A field that the message lacks matches, so that the receive takes place and reports it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MeetsConditions(ref byte message, Channel channel, int conditionCount)
    {
        for (int i = 0; i < conditionCount; i++)
        {
            var (field, value) = _conditions[i];
            if (field < channel.Fields.Length && value != FieldOf(ref message, channel, field))
            {
                return false;
            }
        }

        return true;
    }

    private Channel? FindLocalChannel(ref byte state, int number, out int frame)
    {
        int index = number - 1 - _globalChannels.Length;
        for (int pid = 0; pid < ProcessCount(ref state) && index >= 0; pid++)
        {
            var channels = LocationOf(ref state, pid).Owner.Memory.Channels;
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

    /// <summary>Makes a message of the fields that have been set: each wrapped to its type, and the rest 0.</summary>
    private void FitFieldsTo(Channel channel, int fieldCount, int[] message)
    {
        for (int i = 0; i < channel.Fields.Length; i++)
        {
            message[i] = i < fieldCount ? channel.Fields[i].Wrap(_fields[i]) : 0;
        }
    }

    /// <summary>Compares a stored message with the fields, in lexicographic order.</summary>
    private bool IsGreaterThanFields(ref byte message, Channel channel)
    {
        int field = 0;
        while (field < channel.Fields.Length - 1 && FieldOf(ref message, channel, field) == _fields[field])
        {
            field++;
        }

        return FieldOf(ref message, channel, field) > _fields[field];
    }

    /// <summary>Tells the log of actions and the trace assertion of a send or a receive of the fields.</summary>
    private void ReportTransfer(ref byte state, int number, bool isSend, int fieldCount)
    {
        if (_actionLog is not null && number <= _globalChannels.Length)
        {
            string? action = _globalChannels[number - 1].ActionOf(_fields, isSend);
            if (action is not null)
            {
                _draftLabel = _actionLog.Append(_draftLabel, action);
            }
        }

        if (_monitor is not null)
        {
            var next = _monitor.After(ObserverLocation(ref state), number, isSend, _fields.AsSpan(0, fieldCount));
            StoreLocation(ref state, space.Layout.ObserverFrame, next?.Number ?? 0);
        }
    }
}
