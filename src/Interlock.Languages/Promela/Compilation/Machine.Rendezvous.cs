namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Rendezvous channels. The sender's routine makes no successor. It offers its message, and the machine runs the accept
/// routine of each other process, which makes a successor for both of them if it takes the message.
/// </summary>
internal sealed partial class Machine
{
    private readonly int[] _offeredMessage = new int[space.Code.MostFields];
    private int _offeredFieldCount;
    private int _senderPid;

    /// <summary>The number of the location that the sender goes to if its offer is taken.</summary>
    private int _senderTarget;

    public int OfferedChannel { get; private set; }

    public bool IsRendezvous(ref byte state, int number, int fieldCount) =>
        OpenChannel(ref state, number, fieldCount, out _) is { Capacity: 0 };

    /// <summary>Offers the fields to every other process, and tells whether one took them.</summary>
    public bool Offer(ref byte state, int number, int fieldCount, int senderPid, int senderTarget)
    {
        var channel = OpenChannel(ref state, number, AnyFieldCount, out _)!;
        FitFieldsTo(channel, fieldCount, _offeredMessage);
        OfferedChannel = number;
        _offeredFieldCount = channel.Fields.Length;
        _senderPid = senderPid;
        _senderTarget = senderTarget;

        // Both processes move, so the successors get the sender's mark as well as the receiver's.
        int labelBefore = _labelSoFar;
        if (_isFair)
        {
            _labelSoFar = LabelWithFairnessMark(senderPid);
        }

        int draftsBefore = _draftCount;
        for (int pid = 0; pid < ProcessCount(ref state); pid++)
        {
            int location = LocationInFrame(ref state, _frames[pid]);
            if (_code.AcceptsOffers[location] && pid != senderPid)
            {
                _code.AcceptRoutine(location)(this, ref state, _frames[pid], pid, location);
            }
        }

        _labelSoFar = labelBefore;
        return _draftCount != draftsBefore;
    }

    /// <summary>A field that the message lacks matches, so that the handshake takes place and reports it.</summary>
    public bool OfferMatches(int conditionCount)
    {
        for (int i = 0; i < conditionCount; i++)
        {
            var (field, value) = _conditions[i];
            if (field < _offeredFieldCount && value != _offeredMessage[field])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Begins a successor in which the sender has moved on, and puts its message into the fields.</summary>
    public ref byte BeginHandshake(ref byte state, int fieldCount)
    {
        ref byte draft = ref BeginSuccessor(ref state);
        if (fieldCount != _offeredFieldCount)
        {
            Fail();
        }

        StoreLocation(ref draft, _frames[_senderPid], _senderTarget);
        for (int i = 0; i < Math.Max(fieldCount, _offeredFieldCount); i++)
        {
            _fields[i] = i < _offeredFieldCount ? _offeredMessage[i] : 0;
        }

        ReportTransfer(ref draft, OfferedChannel, isSend: true, _offeredFieldCount);
        ReportTransfer(ref draft, OfferedChannel, isSend: false, _offeredFieldCount);
        return ref draft;
    }
}
