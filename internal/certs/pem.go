package certs

import (
	"crypto/ecdsa"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"actc/internal/files"
	"actc/internal/text"
)

const (
	authorityFile    = "ca.pem"
	authorityKeyFile = "ca-key.pem"
	certificateFile  = "cert.pem"
	keyFile          = "key.pem"

	certificateBlock = "CERTIFICATE"
	keyBlock         = "PRIVATE KEY"

	maxFileBytes = 1 << 20
)

func readCertificate(path string) (*x509.Certificate, error) {
	return readBlock(path, certificateBlock, x509.ParseCertificate)
}

func readKey(path string) (*ecdsa.PrivateKey, error) {
	return readBlock(path, keyBlock, func(der []byte) (*ecdsa.PrivateKey, error) {
		parsed, err := x509.ParsePKCS8PrivateKey(der)
		if err != nil {
			return nil, err
		}
		if key, ok := parsed.(*ecdsa.PrivateKey); ok {
			return key, nil
		}
		return nil, errors.New("the key is not ECDSA")
	})
}

// readBlock parses the first PEM block of a kind. Its error wraps
// fs.ErrNotExist when there is no file.
func readBlock[T any](path, kind string, parse func([]byte) (*T, error)) (*T, error) {
	rest, err := readText(path)
	if err != nil {
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err
		}
		if errors.Is(err, fs.ErrPermission) {
			err = fmt.Errorf("%w (it must belong to the user who runs actc)", err)
		}
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	for {
		var block *pem.Block
		if block, rest = pem.Decode(rest); block == nil {
			return nil, fmt.Errorf("%s holds no %s in PEM form", path, kind)
		}
		if block.Type != kind {
			continue
		}
		value, err := parse(block.Bytes)
		if err != nil {
			return nil, fmt.Errorf("cannot use %s: %w", path, err)
		}
		return value, nil
	}
}

// readText forgives the encoding of a file that was pasted through an editor.
func readText(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() > maxFileBytes) {
		return nil, errors.New("it is not a plain file of at most 1 MiB")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(text.Decode(file))
}

// A writer remembers which files it has written.
type writer struct{ written []string }

func (w *writer) write(path, kind string, der []byte) error {
	mode := fs.FileMode(0o644) // whoever could write a certificate would choose whom a host trusts
	if kind == keyBlock {
		mode = files.Private
	}
	if err := files.WriteMode(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), mode); err != nil {
		return err
	}
	w.written = append(w.written, path)
	return nil
}
