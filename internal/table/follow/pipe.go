package follow

import (
	"context"
	"io"
	"os"
	"syscall"
)

// A pipe is opened by its first Read, since opening waits for a writer.
type pipe struct {
	ctx     context.Context
	path    string // "" for standard input, which stays open
	file    *os.File
	waiting func()
}

func (p *pipe) Read(buffer []byte) (int, error) {
	p.waiting() // there is no telling what a pipe has in store
	if p.file == nil {
		if err := p.open(); err != nil {
			return 0, err
		}
	}
	return p.file.Read(buffer)
}

func (p *pipe) open() error {
	opened := make(chan struct{})
	defer close(opened)
	stop := context.AfterFunc(p.ctx, func() {
		// Only a writer can end the wait in Open.
		if writer, err := os.OpenFile(p.path, os.O_RDWR|syscall.O_NONBLOCK, 0); err == nil {
			<-opened
			writer.Close()
		}
	})
	file, err := os.Open(p.path)
	stop()
	if err != nil {
		return err
	}
	p.file = file
	context.AfterFunc(p.ctx, func() { file.Close() })
	return nil
}

func (p *pipe) Resume(func(io.Reader) bool) bool { return false }

func (p *pipe) Restart() int { return 0 }

func (p *pipe) Lines() int { return 0 }

func (p *pipe) Close() error {
	if p.path == "" || p.file == nil {
		return nil
	}
	return p.file.Close()
}
