package messages

import "google.golang.org/protobuf/reflect/protoreflect"

// The files' descriptors, under short names. The files are registered under actc/, since
// protobuf stops a program that holds two files of one name.
//
//nolint:revive // the names are in protoc's style
var (
	File_control_proto = built(file_actc_control_proto_init, &File_actc_control_proto)
	File_setup_proto   = built(file_actc_setup_proto_init, &File_actc_setup_proto)
	File_state_proto   = built(file_actc_state_proto_init, &File_actc_state_proto)
	File_wire_proto    = built(file_actc_wire_proto_init, &File_actc_wire_proto)
)

// built is needed because variables are set before the generated init functions run.
func built(build func(), file *protoreflect.FileDescriptor) protoreflect.FileDescriptor {
	build()
	return *file
}
