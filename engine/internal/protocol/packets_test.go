package protocol

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/dolthub/vitess/go/mysql"
)

func reading(sent []byte) *packets {
	return &packets{in: bufio.NewReaderSize(bytes.NewReader(sent), 16)}
}

func TestPayloadsComeBackWholeAroundThePacketsLimit(t *testing.T) {
	var wire bytes.Buffer
	writer, lengths := packets{to: &wire}, []int{1, maxPayload - 1, maxPayload, maxPayload + 1, 20}
	for i, length := range lengths {
		writer.end(append(writer.begin(), bytes.Repeat([]byte{byte(i)}, length)...))
		writer.setAside()
	}
	if err := writer.flush(); err != nil {
		t.Fatal(err)
	}
	reader := reading(wire.Bytes())
	for i, want := range lengths {
		length, _ := reader.readHeader()
		payload, err := reader.read(length, maxPayload, nil)
		if refusal, refused := errors.AsType[*mysql.SQLError](err); want > maxPayload && (!refused || refusal.Num != 1153) {
			t.Errorf("%d bytes gave %v", want, err)
		} else if want <= maxPayload && (err != nil || strings.Count(payload, string(rune(i))) != want || len(payload) != want) {
			t.Errorf("%d bytes came back as %d, %v", want, len(payload), err)
		}
	}
	if reader.sequence != writer.sequence {
		t.Errorf("the reader is at packet %d, and the writer at %d", reader.sequence, writer.sequence)
	}
}

// FuzzPackets checks that no payload over the limit gets through, and that an upload is whole only if it says so.
func FuzzPackets(f *testing.F) {
	const limit = 32
	f.Add(append([]byte{2, 0, 0, 0, mysql.ComPrepare, '?', 40, 0, 0, 0}, make([]byte, 44)...))
	f.Fuzz(func(t *testing.T, sent []byte) {
		for p := reading(sent); ; {
			length, err := p.readHeader()
			if err != nil {
				break
			}
			if payload, err := p.read(length, limit, nil); len(payload) > limit || err == nil && len(payload) != length {
				t.Fatalf("a packet of %d bytes gave %d, %v", length, len(payload), err)
			}
		}
		file, err := io.ReadAll(&upload{conn: &conn{packets: *reading(sent)}})
		if err == nil && (len(file)+headerLen > len(sent) || !bytes.Contains(sent, []byte{0, 0, 0})) {
			t.Fatalf("%x is taken for the file %x", sent, file)
		}
	})
}
