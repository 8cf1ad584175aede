package messages

import (
	"testing"

	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
)

func TestFilesLeaveBareNamesToOtherPrograms(t *testing.T) {
	for name, file := range map[string]protoreflect.FileDescriptor{
		"control.proto": File_control_proto, "setup.proto": File_setup_proto, "state.proto": File_state_proto, "wire.proto": File_wire_proto,
	} {
		if _, err := protoregistry.GlobalFiles.FindFileByPath(name); err == nil || file.Path() != "actc/"+name {
			t.Errorf("%s is registered as %s", name, file.Path())
		}
	}
}
