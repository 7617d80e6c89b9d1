using System.Buffers.Binary;

namespace Interlock.Distribution;

/// <summary>The messages between a worker and its child: a length, and then parts that each have their own.</summary>
internal static class MessageFrames
{
    public const int HeadBytes = sizeof(int);

    public static byte[] Join(byte[][] parts)
    {
        byte[] frame = new byte[((parts.Length + 1) * HeadBytes) + parts.Sum(part => part.Length)];
        BinaryPrimitives.WriteInt32LittleEndian(frame, frame.Length - HeadBytes);
        int at = HeadBytes;
        foreach (byte[] part in parts)
        {
            BinaryPrimitives.WriteInt32LittleEndian(frame.AsSpan(at), part.Length);
            part.CopyTo(frame, at + HeadBytes);
            at += HeadBytes + part.Length;
        }

        return frame;
    }

    /// <summary>Room for what follows a head.</summary>
    public static byte[] BodyFor(byte[] head) => new byte[BinaryPrimitives.ReadInt32LittleEndian(head)];

    public static byte[][] Split(ReadOnlySpan<byte> body)
    {
        List<byte[]> parts = [];
        for (; !body.IsEmpty; body = body[(HeadBytes + parts[^1].Length)..])
        {
            parts.Add(body.Slice(HeadBytes, BinaryPrimitives.ReadInt32LittleEndian(body)).ToArray());
        }

        return [.. parts];
    }
}
