using System.Buffers.Binary;

namespace Interlock.Distribution;

/// <summary>
/// Frames the messages on the pipes between a worker and its child. A message is a list of byte arrays. Its frame is
/// the length of the rest, and then each part after its own length. Lengths are 32 bits, little-endian.
/// </summary>
internal static class MessageFrames
{
    private const int LengthBytes = sizeof(int);

    public static byte[] Join(byte[][] parts)
    {
        byte[] frame = new byte[((parts.Length + 1) * LengthBytes) + parts.Sum(part => part.Length)];
        BinaryPrimitives.WriteInt32LittleEndian(frame, frame.Length - LengthBytes);
        int offset = LengthBytes;
        foreach (byte[] part in parts)
        {
            BinaryPrimitives.WriteInt32LittleEndian(frame.AsSpan(offset), part.Length);
            part.CopyTo(frame, offset + LengthBytes);
            offset += LengthBytes + part.Length;
        }

        return frame;
    }

    /// <exception cref="IOException">The stream has ended.</exception>
    public static byte[][] Read(Stream stream)
    {
        byte[] length = new byte[LengthBytes];
        stream.ReadExactly(length);
        byte[] body = new byte[BinaryPrimitives.ReadInt32LittleEndian(length)];
        stream.ReadExactly(body);
        return Split(body);
    }

    /// <exception cref="IOException">The stream has ended.</exception>
    public static async Task<byte[][]> ReadAsync(Stream stream)
    {
        byte[] length = new byte[LengthBytes];
        await stream.ReadExactlyAsync(length);
        byte[] body = new byte[BinaryPrimitives.ReadInt32LittleEndian(length)];
        await stream.ReadExactlyAsync(body);
        return Split(body);
    }

    private static byte[][] Split(ReadOnlySpan<byte> body)
    {
        List<byte[]> parts = [];
        while (!body.IsEmpty)
        {
            int length = BinaryPrimitives.ReadInt32LittleEndian(body);
            parts.Add(body.Slice(LengthBytes, length).ToArray());
            body = body[(LengthBytes + length)..];
        }

        return [.. parts];
    }
}
