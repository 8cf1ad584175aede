// Command protogen turns proto/actc/*.proto into Go. It stands in for protoc, so
// that Go alone can fetch everything that generation needs.
//
// Usage, from the tools module: go run ./protogen PROTO_DIR OUT_DIR
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/bufbuild/protocompile"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/pluginpb"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: protogen PROTO_DIR OUT_DIR")
	}
	request, err := compile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	if err := generate(request, "protoc-gen-go", "", os.Args[2]); err != nil {
		log.Fatal(err)
	}
	if err := generate(request, "protoc-gen-go-vtproto", ",features=marshal+unmarshal+size", os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func compile(dir string) (*pluginpb.CodeGeneratorRequest, error) {
	names, err := fs.Glob(os.DirFS(dir), "actc/*.proto")
	if err != nil {
		return nil, err
	}
	compiler := protocompile.Compiler{
		Resolver:       &protocompile.SourceResolver{ImportPaths: []string{dir}},
		SourceInfoMode: protocompile.SourceInfoStandard,
	}
	files, err := compiler.Compile(context.Background(), names...)
	if err != nil {
		return nil, err
	}
	request := &pluginpb.CodeGeneratorRequest{FileToGenerate: names}
	var added []string
	var add func(protoreflect.FileDescriptor)
	add = func(file protoreflect.FileDescriptor) { // plugins want imports first
		if slices.Contains(added, file.Path()) {
			return
		}
		added = append(added, file.Path())
		for i := range file.Imports().Len() {
			add(file.Imports().Get(i))
		}
		request.ProtoFile = append(request.ProtoFile, protodesc.ToFileDescriptorProto(file))
	}
	for _, file := range files {
		add(file)
	}
	return request, nil
}

func generate(request *pluginpb.CodeGeneratorRequest, plugin, options, dir string) error {
	request.Parameter = new("module=actc/messages" + options)
	input, err := proto.Marshal(request)
	if err != nil {
		return err
	}
	command := exec.Command("go", "tool", plugin)
	command.Stdin, command.Stderr = bytes.NewReader(input), os.Stderr
	output, err := command.Output()
	if err != nil {
		return fmt.Errorf("%s: %w", plugin, err)
	}
	var response pluginpb.CodeGeneratorResponse
	if err := proto.Unmarshal(output, &response); err != nil {
		return err
	}
	if response.Error != nil {
		return errors.New(response.GetError())
	}
	for _, file := range response.File {
		if err := os.WriteFile(filepath.Join(dir, file.GetName()), []byte(file.GetContent()), 0o644); err != nil {
			return err
		}
	}
	return nil
}
