using System.Buffers.Binary;

namespace Interlock.Distribution;

/// <summary>The messages between a worker and its child: a number of parts, and each part with its length.</summary>
internal static class Frames
{
    public static async Task Write(Stream pipe, byte[][] parts)
    {
        byte[] frame = new byte[((parts.Length + 1) * sizeof(int)) + parts.Sum(part => part.Length)];
        BinaryPrimitives.WriteInt32LittleEndian(frame, parts.Length);
        int at = sizeof(int);
        foreach (byte[] part in parts)
        {
            BinaryPrimitives.WriteInt32LittleEndian(frame.AsSpan(at), part.Length);
            part.CopyTo(frame, at + sizeof(int));
            at += sizeof(int) + part.Length;
        }

        await pipe.WriteAsync(frame);
        await pipe.FlushAsync();
    }

    /// <exception cref="EndOfStreamException">The other side has gone.</exception>
    public static async Task<byte[][]> Read(Stream pipe)
    {
        async Task<byte[]> Bytes(int count)
        {
            byte[] bytes = new byte[count];
            await pipe.ReadExactlyAsync(bytes);
            return bytes;
        }

        byte[][] parts = new byte[BinaryPrimitives.ReadInt32LittleEndian(await Bytes(sizeof(int)))][];
        for (int i = 0; i < parts.Length; i++)
        {
            parts[i] = await Bytes(BinaryPrimitives.ReadInt32LittleEndian(await Bytes(sizeof(int))));
        }

        return parts;
    }
}
